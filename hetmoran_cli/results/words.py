"""The sentences and tables that results are printed with."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, floor, log10

from hetmoran_cli.engines.digits import as_limit, exact, in_brief, rounded
from hetmoran_cli.engines.estimate import Estimate, is_rough
from hetmoran_cli.engines.interface import Times
from hetmoran_cli.messages import option
from hetmoran_cli.model.graph import counted
from hetmoran_cli.model.process import Regime
from hetmoran_cli.model.rules import RULES
from hetmoran_cli.model.set_cover import CoverBounds
from hetmoran_cli.model.update import Update
from hetmoran_cli.results.display import Block, Line, TextTable
from hetmoran_cli.results.traits import TRAITS, Traits
from hetmoran_cli.results.unresolved import how_to_narrow
from hetmoran_cli.selection.strategies import MAXIMISERS
from hetmoran_cli.selection.target import meets

_VERDICTS = {
    "amplifies": "this graph amplifies selection",
    "suppresses": "this graph suppresses selection",
    "neither": "this graph neither amplifies nor suppresses selection",
    "unresolved": "the error is too large to tell whether this graph amplifies selection",
}


def about_process(regime: Regime, update: Update, fp: Estimate, rng: int) -> Iterator[Block]:
    rule = "" if update == Update.BIRTH_DEATH else f", {RULES[update].title}"
    runs = f" ({counted(round(fp.samples), 'run')})" if fp.method == "forward" and fp.samples else ""
    yield Line(f"{regime.capitalize()} process{rule}, {fp.method} method{runs}, rng {rng}")


def about_fp(fp: Estimate, name: str = "fp") -> Iterator[Block]:
    yield Line(_fp_in_words(fp, name), "bold")
    yield from _advise_if_unresolved(fp)
    if fp.unmet and fp.gap > fp.se / 100:
        yield Line(
            f"{fp.unmet} pairs of chains had not quite met, which widens the interval by {fp.gap:.1g}.", "dim"
        )


def about_cover(cover: CoverBounds | None) -> Iterator[Block]:
    if cover:
        kind = {True: "a cover", False: "not a cover", None: "not all sets, so the bounds do not apply"}
        yield Line(f"The seeds are {kind[cover.is_cover]}.")
        yield Line(f"The paper's bound for a cover: fp ≥ {cover.cover_at_least:.6g}")
        yield Line(f"The paper's bound for other sets: fp ≤ {cover.non_cover_at_most:.6g}")


def about_times(times: Times, fp: Estimate) -> Iterator[Block]:
    for name, steps in times.by_ending().items():
        yield Line(f"Mean steps to {name}: {steps or _why_unknown(times, fp)}")


def about_trajectories(trajectories: list[list[tuple[int, int]]], rows: int | None) -> Iterator[Block]:
    ends = enumerate((points[-1] for points in trajectories[:rows]), 1)
    yield TextTable(
        ("Run", "Steps", "Mutants at the end"), [(str(run), f"{s:,}", f"{m:,}") for run, (s, m) in ends]
    )
    if rows and rows < len(trajectories):
        yield Line(f"The table has all {len(trajectories):,} runs.")


def about_nodes(
    own_fp: Mapping[str, Estimate], times: Mapping[str, Times] | None, rows: int | None, name: str = "fp"
) -> Iterator[Block]:
    shown = sorted(own_fp.items(), key=lambda item: -item[1].value)[:rows]
    means = {label: times[label].by_ending() if times else {} for label, _ in shown}
    endings = [f"{'to' if place else 'Steps to'} {ending}" for place, ending in enumerate(means[shown[0][0]])]
    yield _estimates(
        ("Node", *endings, name), [((label, *map(_steps, means[label].values())), fp) for label, fp in shown]
    )
    if len(shown) < len(own_fp):
        yield Line(f"Those are the best {rows}. The table has all {len(own_fp):,} nodes.")


def about_starts(uniform: Estimate, temperature: Estimate) -> Iterator[Block]:
    yield Line(f"One mutant placed uniformly: {_fp_in_words(uniform)}")
    yield Line(f"One mutant placed by temperature: {_fp_in_words(temperature)}")
    yield from _advise_if_unresolved(uniform)


def about_verdict(
    verdict: str, confidence: float | None, uniform: Estimate, complete_graph_fp: float
) -> Iterator[Block]:
    sure = "" if confidence in (None, 1) else f", with {confidence:.0%} confidence"
    yield Line(f"The complete graph gives {complete_graph_fp:.6g}: {_VERDICTS[verdict]}{sure}.", "bold")
    if verdict == "unresolved" and uniform.se and not uniform.is_upper_limit:
        yield Line(how_to_narrow(uniform, abs(uniform.value - complete_graph_fp)))


def about_shares(slopes: Mapping[str, float], rows: int | None) -> Iterator[Block]:
    shown = sorted(slopes.items(), key=lambda item: -float(f"{item[1]:.8g}"))[:rows]
    yield TextTable(("Node", "Share of the slope"), [(label, f"{slope:.8f}") for label, slope in shown])
    if len(shown) < len(slopes):
        yield Line(f"Those are the largest {rows}. The table has all {len(slopes):,} nodes.")


def about_slope(slope: float, complete_graph_slope: float, verdict: str) -> Iterator[Block]:
    yield Line(f"The slope of fp in the mutants' fitness, at 1: {slope:.8g}", "bold")
    meaning = _VERDICTS[verdict].replace("selection", "weak selection")
    yield Line(f"The complete graph gives {complete_graph_slope:.8g}: {meaning}.", "bold")


def about_picks(
    seeds: Sequence[str], curve: Sequence[Estimate], traits: Sequence[Traits], name: str = "fp"
) -> Iterator[Block]:
    picks = enumerate(zip(seeds, curve, strict=True), 1)
    header, rows = _estimates(
        ("k", "Pick", f"{name} so far"), [((str(k), label), fp) for k, (label, fp) in picks]
    )
    if traits:
        header = (*header, *(f"{trait.capitalize()} (rank)" for trait in TRAITS))
        cells = (
            [
                f"{own[trait]:{'d' if trait == 'degree' else '.3g'}} ({own[f'{trait}_rank']})"
                for trait in TRAITS
            ]
            for own in traits
        )
        rows = [(*row, *more) for row, more in zip(rows, cells, strict=True)]
    yield TextTable(header, rows)


def about_curve(curve: Mapping[float, Estimate]) -> Iterator[Block]:
    yield _estimates(("Time", "share"), [((f"{time:g}",), share) for time, share in curve.items()])


def about_gain(fp: Estimate, nodes: int, strategy: str) -> Iterator[Block]:
    neutral = f"1/n = {1 / nodes:.6g}, the fp with no active nodes"
    if fp.se and fp.ci_low <= 1 / nodes:
        yield Line(
            f"The sample cannot tell that from {neutral}. " + how_to_narrow(fp, abs(fp.value - 1 / nodes))
        )
    else:
        gain = round(fp.value - 1 / nodes, 15) + 0  # Rounding must not show as a gain, or as −0.
        size = f"{gain:.3g} (se {fp.se:.1g})" if fp.se else f"{gain:.6g}"
        yield Line(f"That is a gain of {size} over {neutral}.")
    if strategy == "optimal":
        yield Line("No other set is better.")
    else:
        yield Line(
            "There is no guarantee of how near this is to the best: fp is not submodular in these nodes."
        )


def about_target(target: float, k: int, fp: Estimate) -> Iterator[Block]:
    if not meets(fp, target):
        yield Line(
            f"The target {target:.15g} was not seen to be reached in the time, which ran out at k = {k}."
        )
        return
    yield Line(f"The target {target:.15g} is reached at k = {k}.")
    if fp.se and fp.ci_low < target < 1:
        yield Line("The interval includes the target, so lower " + option("se") + " to be sure.")


def about_search(timed_out: bool, fp: Estimate) -> Iterator[Block]:
    if timed_out:
        yield Line("The search reached " + option("time_limit") + ", so this is only its best set so far.")
    else:
        caveat = " on the sample that chose it, once noise is allowed for" if fp.se else ""
        yield Line(f"No other set is better{caveat}.")


def about_bound(upper_bound: float, share_of_best: float, fp: Estimate) -> Iterator[Block]:
    limit = f"{upper_bound:.10g}"
    if fp.se:
        digits = max(4, 1 - floor(log10(upper_bound)))
        limit = f"{ceil(upper_bound * 10**digits) / 10**digits:.{digits}f}, with 95% confidence"
    percent = floor(1000 * share_of_best + 1e-6) / 10
    if fp.se and percent < 50:  # That would tell of the sample's error, and not of the seeds.
        yield Line(f"No set of this size exceeds {limit}.")
    else:
        share = f"at least {percent:g}%" if percent < 100 else "100%"
        yield Line(f"This is {share} of the best: no set of this size exceeds {limit}.")


def about_guarantee(applies: bool, strategy: str, regime: Regime) -> Iterator[Block]:
    if applies:
        yield Line("The paper's guarantee of 1 − 1/e (63%) of the best applies.")
    else:
        picks = "picks from a shortlist, or from work that was cut short"
        subject = picks if strategy in MAXIMISERS else f"the {strategy} strategy"
        subject = subject if regime.submodular else f"a {regime} process"
        yield Line(f"The paper's guarantee of 1 − 1/e of the best does not apply to {subject}.")


def _why_unknown(times: Times, fp: Estimate) -> str:
    if fp.undecided or fp.gap == 1:
        return "unknown, since some runs were undecided"
    if not times.absorption:
        return "unknown, since the process lasts too long"
    return (
        "unknown, since too few runs end that way" if times.absorption.se else "unknown, since it is too rare"
    )


def _fp_in_words(fp: Estimate, name: str = "fp") -> str:
    if fp.gap == 1:
        return f"{name} is unknown: it may be anything from 0 to 1"
    return f"{name} {fp}" if fp.is_upper_limit else f"{name} = {fp}"


def _advise_if_unresolved(fp: Estimate) -> Iterator[Block]:
    if fp.is_upper_limit or (is_rough(fp) and fp.method != "forward"):  # Its runs may be a given number.
        state = "too small to resolve" if fp.is_upper_limit else "rough"
        yield Line(f"That is {state}. " + how_to_narrow(fp))


def _steps(steps: Estimate | None) -> str:
    return in_brief(steps) if steps else "unknown"


def _estimates(header: tuple[str, ...], rows: list[tuple[tuple[str, ...], Estimate]]) -> TextTable:
    worst = max(fp.se * (fp.gap < 1) for _, fp in rows)
    if not any(fp.se for _, fp in rows):
        return TextTable(header, [(*names, exact(fp)) for names, fp in rows])
    return TextTable((*header, "se", "95% interval"), [(*names, *_cells(fp, worst)) for names, fp in rows])


def _cells(fp: Estimate, error: float) -> tuple[str, str, str]:
    """Rows share their number of digits, but for those that are far finer than the coarsest."""
    if fp.is_upper_limit or fp.gap == 1:
        return "unknown" if fp.gap == 1 else as_limit(fp), "", ""
    if not error:
        return exact(fp), "", ""
    return rounded(fp, fp.se if 0 < fp.se < error / 10 else error)
