"""Results in words."""

from __future__ import annotations

from math import floor, log10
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
    if result.strategy == "greedy" and (guesses := sum(map(_too_small, result.curve))):
        say(f"Up to k = {guesses}, fp is too small for the sample to rank nodes well.")
    if result.target is not None:
        say(f"The target {result.target:g} is reached at k = {len(result.seeds)}.")
        if result.fp.se and result.fp.ci_low < result.target < 1:
            say("The interval includes the target, so lower --se to be sure.")
    if result.timed_out:
        say("The search reached --time-limit, so this is only its best set so far.")
    elif result.strategy == "optimal":
        say(f"No other set is better{' on the sample that chose it' if result.fp.se else ''}.")
    if result.share_of_best is not None:
        percent = floor(1000 * result.share_of_best + 1e-6) / 10
        share = f"at least {percent:g}%" if percent < 100 else "100%"
        bound = (
            f"{result.upper_bound:.4f}, with 95% confidence" if result.fp.se else f"{result.upper_bound:.10g}"
        )
        say(f"This is {share} of the best: no set of this size exceeds {bound}.")
    if result.guarantee:
        say("The paper's guarantee of 1 − 1/e (63%) of the best applies.")
    else:
        subject = (
            f"the {result.strategy} strategy" if result.regime.submodular else f"a {result.regime} process"
        )
        say(f"The paper's guarantee of 1 − 1/e of the best does not apply to {subject}.")


def _show_setting(result: Result) -> None:
    runs = f" ({result.fp.samples:,.0f} runs)" if result.fp.method == "forward" else ""
    say(f"{result.regime.capitalize()} process, {result.fp.method} method{runs}, rng {result.rng}")


def _show_fp(result: Result) -> None:
    fp = result.fp
    say(f"fp = {_in_full(fp)}", "bold")
    if _too_small(fp):
        say(f"That is too small to resolve: all we can say is fp < {fp.ci_high:.2g}. Lower --se to see more.")
    if cover := result.set_cover:
        kind = {True: "a cover", False: "not a cover", None: "not all sets, so the bounds do not apply"}
        say(f"The seeds are {kind[cover.is_cover]}.")
        say(f"The paper's bound for a cover: fp ≥ {cover.cover_at_least:.6g}")
        say(f"The paper's bound for other sets: fp ≤ {cover.non_cover_at_most:.6g}")


def _why_unknown(fp: Estimate) -> str:
    if fp.undecided:
        return "unknown, since some runs were undecided"
    return "unknown, since too few runs end that way" if fp.se else "unknown, since it is too rare"


def _too_small(fp: Estimate) -> bool:
    return fp.se > 0 and not fp.undecided and fp.value <= 2 * fp.se and fp.ci_high < 0.5


def _show_each_node(each_node: EachNode, in_full: bool) -> None:
    ranked = sorted(each_node.fp.items(), key=lambda item: -item[1].value)
    _show_estimates(("Node", "fp"), [((label,), fp) for label, fp in (ranked if in_full else ranked[:10])])
    if not in_full and len(ranked) > 10:
        say(f"Those are the best 10. The table has all {len(ranked):,} nodes.")
    say(f"One mutant placed uniformly: fp = {_in_full(each_node.uniform)}")
    say(f"One mutant placed by temperature: fp = {_in_full(each_node.temperature)}")
    if each_node.verdict:
        say(
            f"The complete graph gives {each_node.complete_graph_fp:.6g}: {_VERDICTS[each_node.verdict]}.",
            "bold",
        )


def _show_estimates(header: tuple[str, ...], rows: list[tuple[tuple[str, ...], Estimate]]) -> None:
    worst = max(fp.se for _, fp in rows)
    if not worst:
        say_table(header, ((*names, _exact(fp)) for names, fp in rows))
    else:
        say_table((*header, "se", "95% interval"), ((*names, *_rounded(fp, worst)) for names, fp in rows))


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
