"""Results in words."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import ceil, floor, log10
from typing import TYPE_CHECKING

from hetmoran_cli.engines.digits import as_limit, exact, in_brief, rounded
from hetmoran_cli.results.passages import Line, Passage, Table

if TYPE_CHECKING:
    from hetmoran_cli.engines.estimate import Estimate
    from hetmoran_cli.results.answers import EachNode, Result, Selection, Simulation

_advice = partial(Line, is_advice=True)
_VERDICTS = {
    "amplifies": "this graph amplifies selection",
    "suppresses": "this graph suppresses selection",
    "neither": "this graph neither amplifies nor suppresses selection",
    "unresolved": "the error is too large to tell whether this graph amplifies selection",
}


def simulation_in_words(result: Simulation, rows: int | None = None) -> Iterator[Passage]:
    """Tables stop at `rows`, if the reader has them in full elsewhere."""
    yield from _about_setting(result)
    if result.each_node:
        yield from each_node_in_words(result.each_node, rows)
    if result.seeds:
        yield Line(f"Seeds: {', '.join(result.seeds)}")
        yield from _about_fp(result)
    elif result.start and not result.each_node:
        yield Line(f"One mutant placed {'uniformly' if result.start == 'uniform' else 'by temperature'}")
        yield from _about_fp(result)
    if result.times:
        for name, steps in result.times._asdict().items():
            yield Line(f"Mean steps to {name}: {steps or _why_unknown(result.fp)}")
    if result.steps_bound:
        yield Line(f"The paper's bound on the mean steps to absorption: {result.steps_bound:.3g}")
    if result.trajectories:
        ends = enumerate((points[-1] for points in result.trajectories[:rows]), 1)
        yield Table(
            ("Run", "Steps", "Mutants at the end"), [(str(run), f"{s:,}", f"{m:,}") for run, (s, m) in ends]
        )
        if rows and rows < len(result.trajectories):
            yield Line(f"The table has all {len(result.trajectories):,} runs.")


def selection_in_words(result: Selection) -> Iterator[Passage]:
    yield from _about_setting(result)
    picks = enumerate(zip(result.seeds, result.curve, strict=True), 1)
    yield _estimates(("k", "Pick", "fp so far"), [((str(k), label), fp) for k, (label, fp) in picks])
    yield Line(f"Seeds ({result.strategy}): {', '.join(result.seeds)}")
    yield from _about_fp(result)
    if result.target is not None:
        yield Line(f"The target {result.target:g} is reached at k = {len(result.seeds)}.")
        if result.fp.se and result.fp.ci_low < result.target < 1:
            yield _advice("The interval includes the target, so lower --se to be sure.")
    if result.timed_out:
        yield _advice("The search reached --time-limit, so this is only its best set so far.")
    elif result.strategy == "optimal":
        caveat = " on the sample that chose it, once noise is allowed for" if result.fp.se else ""
        yield Line(f"No other set is better{caveat}.")
    yield from _about_bound(result)
    if result.guarantee:
        yield Line("The paper's guarantee of 1 − 1/e (63%) of the best applies.")
    else:
        subject = (
            f"the {result.strategy} strategy" if result.regime.submodular else f"a {result.regime} process"
        )
        yield Line(f"The paper's guarantee of 1 − 1/e of the best does not apply to {subject}.")


def _about_bound(result: Selection) -> Iterator[Passage]:
    if result.upper_bound is None or result.share_of_best is None:
        return
    limit = f"{result.upper_bound:.10g}"
    if result.fp.se:
        digits = max(4, 1 - floor(log10(result.upper_bound)))
        limit = f"{ceil(result.upper_bound * 10**digits) / 10**digits:.{digits}f}, with 95% confidence"
    percent = floor(1000 * result.share_of_best + 1e-6) / 10
    if result.fp.se and percent < 50:  # That would tell of the sample's error, and not of the seeds.
        yield Line(f"No set of this size exceeds {limit}.")
    else:
        share = f"at least {percent:g}%" if percent < 100 else "100%"
        yield Line(f"This is {share} of the best: no set of this size exceeds {limit}.")


def _about_setting(result: Result) -> Iterator[Passage]:
    rule = ", death-Birth" if result.update == "death-birth" else ""
    runs = f" ({result.fp.samples:,.0f} runs)" if result.fp.method == "forward" and result.fp.se else ""
    yield Line(
        f"{result.regime.capitalize()} process{rule}, {result.fp.method} method{runs}, rng {result.rng}"
    )


def _about_fp(result: Result) -> Iterator[Passage]:
    fp = result.fp
    yield Line(_fp_in_words(fp), "bold")
    yield from _advise_if_unresolved(fp)
    if fp.unmet and fp.gap > fp.se / 100:
        yield Line(
            f"{fp.unmet} pairs of chains had not quite met, which widens the interval by {fp.gap:.1g}.", "dim"
        )
    if cover := result.set_cover:
        kind = {True: "a cover", False: "not a cover", None: "not all sets, so the bounds do not apply"}
        yield Line(f"The seeds are {kind[cover.is_cover]}.")
        yield Line(f"The paper's bound for a cover: fp ≥ {cover.cover_at_least:.6g}")
        yield Line(f"The paper's bound for other sets: fp ≤ {cover.non_cover_at_most:.6g}")


def _why_unknown(fp: Estimate) -> str:
    if fp.undecided:
        return "unknown, since some runs were undecided"
    return "unknown, since too few runs end that way" if fp.se else "unknown, since it is too rare"


def _fp_in_words(fp: Estimate) -> str:
    return f"fp {fp}" if fp.is_upper_limit else f"fp = {fp}"


def _advise_if_unresolved(fp: Estimate) -> Iterator[Passage]:
    if fp.is_upper_limit:
        se = float(f"{max(fp.value, fp.ci_high / 10) / 5:.0e}")
        yield _advice(
            f"That is too small to resolve. --se {se:g} would resolve it if it is above {3 * se:g}."
        )


def each_node_in_words(each_node: EachNode, rows: int | None) -> Iterator[Passage]:
    ranked = sorted(each_node.fp.items(), key=lambda item: -item[1].value)
    shown, times = ranked[:rows], each_node.times
    header = ("Node", "Steps to absorption", "to fixation", "fp") if times else ("Node", "fp")
    yield _estimates(
        header, [((label, *map(_steps, times[label] if times else ())), fp) for label, fp in shown]
    )
    if len(shown) < len(ranked):
        yield Line(f"Those are the best {rows}. The table has all {len(ranked):,} nodes.")
    yield Line(f"One mutant placed uniformly: {_fp_in_words(each_node.uniform)}")
    yield Line(f"One mutant placed by temperature: {_fp_in_words(each_node.temperature)}")
    yield from _advise_if_unresolved(each_node.uniform)
    if each_node.verdict and each_node.complete_graph_fp is not None:
        sure = "" if each_node.confidence in (None, 1) else f", with {each_node.confidence:.0%} confidence"
        verdict = _VERDICTS[each_node.verdict] + sure
        yield Line(f"The complete graph gives {each_node.complete_graph_fp:.6g}: {verdict}.", "bold")
        gap, se = abs(each_node.uniform.value - each_node.complete_graph_fp), each_node.uniform.se
        if each_node.verdict == "unresolved" and se and not each_node.uniform.is_upper_limit:
            finer = float(f"{max(gap, se) / 4:.0e}")
            yield _advice(f"--se {finer:g} would resolve a difference above {4 * finer:g}.")


def _steps(steps: Estimate | None) -> str:
    return in_brief(steps) if steps else "unknown"


def _estimates(header: tuple[str, ...], rows: list[tuple[tuple[str, ...], Estimate]]) -> Table:
    worst = max(fp.se for _, fp in rows)
    if not worst:
        return Table(header, [(*names, exact(fp)) for names, fp in rows])
    return Table((*header, "se", "95% interval"), [(*names, *_cells(fp, worst)) for names, fp in rows])


def _cells(fp: Estimate, error: float) -> tuple[str, str, str]:
    return (as_limit(fp), "", "") if fp.is_upper_limit else rounded(fp, error)
