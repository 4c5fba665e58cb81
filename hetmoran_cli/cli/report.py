"""Results in words."""

from __future__ import annotations

from math import ceil, floor, log10
from typing import TYPE_CHECKING

from hetmoran_cli.cli.console import say, say_table

if TYPE_CHECKING:
    from hetmoran_cli.engines.estimate import Estimate
    from hetmoran_cli.results.answers import EachNode, Result, Selection, Simulation

_VERDICTS = {
    "amplifies": "this graph amplifies selection",
    "suppresses": "this graph suppresses selection",
    "neither": "this graph neither amplifies nor suppresses selection",
    "unresolved": "the error is too large to tell whether this graph amplifies selection",
}


def show_simulation(result: Simulation) -> None:
    _show_setting(result)
    if result.each_node:
        _show_each_node(result.each_node, result.table_file is None)
    if result.seeds:
        say(f"Seeds: {', '.join(result.seeds)}")
        _show_fp(result)
    elif result.start and not result.each_node:
        say(f"One mutant placed {'uniformly' if result.start == 'uniform' else 'by temperature'}")
        _show_fp(result)
    if result.times:
        for name, steps in result.times._asdict().items():
            say(f"Mean steps to {name}: {_in_full(steps) if steps else _why_unknown(result.fp)}")
    if result.steps_bound:
        say(f"The paper's bound on the mean steps to absorption: {result.steps_bound:.3g}")
    if result.trajectories and result.table_file is None:
        ends = enumerate((points[-1] for points in result.trajectories), 1)
        say_table(
            ("Run", "Steps", "Mutants at the end"), ((str(run), f"{s:,}", f"{m:,}") for run, (s, m) in ends)
        )


def show_selection(result: Selection) -> None:
    _show_setting(result)
    picks = enumerate(zip(result.seeds, result.curve, strict=True), 1)
    _show_estimates(("k", "Pick", "fp so far"), [((str(k), label), fp) for k, (label, fp) in picks])
    say(f"Seeds ({result.strategy}): {', '.join(result.seeds)}")
    _show_fp(result)
    if result.strategy == "greedy" and (guesses := sum(fp.is_upper_limit for fp in result.curve)):
        say(f"Up to k = {guesses}, fp is too small for the sample to rank nodes well.")
    if result.target is not None:
        say(f"The target {result.target:g} is reached at k = {len(result.seeds)}.")
        if result.fp.se and result.fp.ci_low < result.target < 1:
            say("The interval includes the target, so lower --se to be sure.")
    if result.timed_out:
        say("The search reached --time-limit, so this is only its best set so far.")
    elif result.strategy == "optimal":
        say(f"No other set is better{' on the sample that chose it' if result.fp.se else ''}.")
    _show_bound(result)
    if result.guarantee:
        say("The paper's guarantee of 1 − 1/e (63%) of the best applies.")
    else:
        subject = (
            f"the {result.strategy} strategy" if result.regime.submodular else f"a {result.regime} process"
        )
        say(f"The paper's guarantee of 1 − 1/e of the best does not apply to {subject}.")


def _show_bound(result: Selection) -> None:
    if result.upper_bound is None or result.share_of_best is None:
        return
    limit = f"{result.upper_bound:.10g}"
    if result.fp.se:
        digits = max(4, 1 - floor(log10(result.upper_bound)))
        limit = f"{ceil(result.upper_bound * 10**digits) / 10**digits:.{digits}f}, with 95% confidence"
    percent = floor(1000 * result.share_of_best + 1e-6) / 10
    if result.fp.se and percent < 50:  # That would tell of the sample's error, and not of the seeds.
        say(f"No set of this size exceeds {limit}.")
    else:
        share = f"at least {percent:g}%" if percent < 100 else "100%"
        say(f"This is {share} of the best: no set of this size exceeds {limit}.")


def _show_setting(result: Result) -> None:
    rule = ", death-Birth" if result.update == "death-birth" else ""
    runs = f" ({result.fp.samples:,.0f} runs)" if result.fp.method == "forward" and result.fp.se else ""
    say(f"{result.regime.capitalize()} process{rule}, {result.fp.method} method{runs}, rng {result.rng}")


def _show_fp(result: Result) -> None:
    fp = result.fp
    say(_fp_in_words(fp), "bold")
    _advise_if_unresolved(fp)
    if fp.unmet:
        say(
            f"{fp.unmet} pairs of chains had not quite met, which widens the interval by {fp.gap:.1g}.", "dim"
        )
    if cover := result.set_cover:
        kind = {True: "a cover", False: "not a cover", None: "not all sets, so the bounds do not apply"}
        say(f"The seeds are {kind[cover.is_cover]}.")
        say(f"The paper's bound for a cover: fp ≥ {cover.cover_at_least:.6g}")
        say(f"The paper's bound for other sets: fp ≤ {cover.non_cover_at_most:.6g}")


def _why_unknown(fp: Estimate) -> str:
    if fp.undecided:
        return "unknown, since some runs were undecided"
    return "unknown, since too few runs end that way" if fp.se else "unknown, since it is too rare"


def _fp_in_words(fp: Estimate) -> str:
    return (
        f"fp < {1.05 * fp.ci_high:.2g}, with 95% confidence" if fp.is_upper_limit else f"fp = {_in_full(fp)}"
    )


def _advise_if_unresolved(fp: Estimate) -> None:
    if fp.is_upper_limit:
        se = float(f"{max(fp.value, fp.ci_high / 10) / 5:.0e}")
        say(f"That is too small to resolve. --se {se:g} would resolve it if it is above {3 * se:g}.")


def _show_each_node(each_node: EachNode, in_full: bool) -> None:
    ranked = sorted(each_node.fp.items(), key=lambda item: -item[1].value)
    shown, times = ranked if in_full else ranked[:10], each_node.times
    header = ("Node", "Steps to absorption", "to fixation", "fp") if times else ("Node", "fp")
    _show_estimates(
        header, [((label, *map(_in_brief, times[label] if times else ())), fp) for label, fp in shown]
    )
    if len(shown) < len(ranked):
        say(f"Those are the best 10. The table has all {len(ranked):,} nodes.")
    say(f"One mutant placed uniformly: {_fp_in_words(each_node.uniform)}")
    say(f"One mutant placed by temperature: {_fp_in_words(each_node.temperature)}")
    _advise_if_unresolved(each_node.uniform)
    if each_node.verdict and each_node.complete_graph_fp is not None:
        sure = "" if each_node.confidence in (None, 1) else f", with {each_node.confidence:.0%} confidence"
        verdict = _VERDICTS[each_node.verdict] + sure
        say(f"The complete graph gives {each_node.complete_graph_fp:.6g}: {verdict}.", "bold")
        gap, se = abs(each_node.uniform.value - each_node.complete_graph_fp), each_node.uniform.se
        if each_node.verdict == "unresolved" and se and not each_node.uniform.is_upper_limit:
            finer = float(f"{max(gap, se) / 4:.0e}")
            say(f"--se {finer:g} would resolve a difference above {4 * finer:g}.")


def _in_brief(steps: Estimate | None) -> str:
    if steps is None:
        return "unknown"
    return "{} (se {})".format(*_rounded(steps, steps.se)) if steps.se else _exact(steps)


def _show_estimates(header: tuple[str, ...], rows: list[tuple[tuple[str, ...], Estimate]]) -> None:
    worst = max(fp.se for _, fp in rows)
    if not worst:
        say_table(header, ((*names, _exact(fp)) for names, fp in rows))
    else:
        say_table((*header, "se", "95% interval"), ((*names, *_cells(fp, worst)) for names, fp in rows))


def _cells(fp: Estimate, error: float) -> tuple[str, str, str]:
    return (f"< {1.05 * fp.ci_high:.2g}", "", "") if fp.is_upper_limit else _rounded(fp, error)


def _in_full(estimate: Estimate) -> str:
    if not estimate.se:
        return _exact(estimate)
    return "{} (se {}, 95% interval {})".format(*_rounded(estimate, estimate.se))


def _exact(estimate: Estimate) -> str:
    """Only the digits that the solver vouches for."""
    error = estimate.ci_high - estimate.value
    if estimate.value < 10 * error:
        return f"less than {1.05 * estimate.ci_high:.2g}"
    return f"{estimate.value:.{floor(log10(estimate.value / error)) if error else 10}g}"


def _rounded(estimate: Estimate, error: float) -> tuple[str, str, str]:
    """To two digits of the error."""
    digits = f",.{max(0, 1 - floor(log10(error)))}f"
    value, se, low, high = (
        format(x, digits) for x in (estimate.value, estimate.se, estimate.ci_low, estimate.ci_high)
    )
    return value, se, f"{low} to {high}"
