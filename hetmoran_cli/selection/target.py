"""The fewest seeds that reach a given fp."""

from hetmoran_cli.clock import was_cut
from hetmoran_cli.engines.estimate import ERRORS_TO_RESOLVE, Estimate, is_too_small
from hetmoran_cli.engines.interface import Engine, GaveUpError, Seeds, Settings
from hetmoran_cli.errors import InputError
from hetmoran_cli.messages import option
from hetmoran_cli.selection.strategies import Choice, Chooser
from hetmoran_cli.solve.precision import ERRORS_TO_STOP_EARLY, SECONDS_PER_VALUE

# Of the rarer outcome. So many leave a target over three errors from 0 or 1, wherever in its interval it is.
_EVENTS_TO_RESOLVE = 32


def reach(chooser: Chooser, target: float) -> tuple[Choice, list[Estimate]]:
    """The strategy's smallest set whose estimated fp is at least the target, and its curve."""
    engine, fixed, most = chooser.engine, chooser.constraints.fixed, chooser.constraints.most_seeds
    measure = "the share" if engine.process.deadlines else "fp"
    # However close an estimate comes to 1, a single resident may yet win.
    k = fewest = chooser.graph.nodes if target == 1 else max(1, len(fixed))
    if fewest > most:
        raise InputError(
            f"{measure} is 1 only if every node is a seed.", "target", advice="Lower the target."
        )
    everything = (*fixed, *chooser.constraints.free.tolist())
    (reachable,) = engine.estimate([everything])
    reachable = _settled(engine, everything, reachable, target, reachable)
    judged: list[Estimate] = []  # the sizes that fell short
    while meets(reachable, target) or was_cut():
        choice = chooser.picks(k)
        curve = chooser.curve(choice.seeds)
        if chooser.nested:
            curve[: len(judged)] = judged
        for size in range(max(fewest, len(judged) * chooser.nested + 1), k + 1):
            curve[size - 1] = _settled(engine, choice.seeds[:size], curve[size - 1], target, reachable)
            if meets(curve[size - 1], target):
                return choice._replace(seeds=choice.seeds[:size]), curve[:size]
        if was_cut():
            return choice, curve
        if k == most:
            reachable = curve[-1]
        # Where the sets are nested, the curve fills in the sizes that we skip.
        judged, k = curve, min(most, k + 1 + chooser.nested * (k // 8))
    if reachable.value + reachable.gap / 2 >= target:
        steps = engine.settings.step_limit(chooser.graph.nodes)
        raise InputError(
            f"runs were cut short after {steps:.3g} steps, so the fp of all {most:,} allowed nodes lies "
            f"anywhere from {reachable.ci_low:.4g} to {reachable.ci_high:.4g}.",
            "max_steps",
            advice="Raise " + option("max_steps") + " to tell whether they reach the target.",
        )
    raise InputError(
        f"all {most:,} allowed nodes together reach only {measure} {reachable.value:.4g}.",
        "target",
        advice="Lower the target or allow more nodes.",
    )


def _settled(engine: Engine, seeds: Seeds, fp: Estimate, target: float, reachable: Estimate) -> Estimate:
    """An estimate that is fine enough to compare with the target. Near 1, a sample that has seen no loss
    would otherwise seem to meet any target."""
    margin = _margin(target)

    def is_too_coarse(fp: Estimate) -> bool:
        return fp.ci_low <= target <= fp.ci_high and fp.gap < fp.se and is_too_small(margin, fp.se)

    def wanted(fp: Estimate) -> float:
        """A size that is seen to fall short needs no more."""
        return max(_se_for(target), (target - fp.value) / ERRORS_TO_STOP_EARLY)

    if is_too_coarse(fp) and not engine.settings.runs:
        fp = min(fp, engine.estimate([seeds], wanted, SECONDS_PER_VALUE)[0], key=lambda fp: fp.se)
    if is_too_coarse(fp) and not was_cut():
        limit = "with so few runs" if engine.settings.runs else "in a modest time"
        raise GaveUpError(
            f"{target:.15g} is finer than the {fp.method} method can resolve {limit}: its sample is "
            f"worth {fp.samples:,.0f} runs, and puts the {engine.process.measure} of {len(seeds):,} seeds "
            f"between {fp.ci_low:.8g} and {fp.ci_high:.8g}.",
            "target",
            advice="Use " + option(**_resolvable(target, engine.settings, reachable)) + ".",
        )
    return fp


def _resolvable(target: float, settings: Settings, reachable: Estimate) -> dict[str, float]:
    """Changes after which the first estimates are fine enough, since refining them may run out of time:
    a coarser target, and more precision if that is not enough."""

    def precision_for(target: float) -> dict[str, float]:
        if settings.runs:
            runs = round(_EVENTS_TO_RESOLVE / _margin(target))
            return {"runs": runs} if runs > settings.runs else {}
        return {"se": float(f"{_se_for(target):.1g}")} if is_too_small(_margin(target), settings.se) else {}

    coarser = [
        10.0**-digits if target < 0.5 else round(1 - 10.0**-digits, digits) for digits in range(15, 0, -1)
    ]
    coarser = [other for other in coarser if _margin(other) > _margin(target) and other < reachable.ci_low]
    if not coarser:
        return precision_for(target)
    advised = next((other for other in coarser if not precision_for(other)), coarser[-1])
    return {"target": advised} | precision_for(advised)


def _margin(target: float) -> float:
    return min(target, 1 - target)


def _se_for(target: float) -> float:
    return _margin(target) / (ERRORS_TO_RESOLVE + 2)


def meets(fp: Estimate, target: float) -> bool:
    """Undecided runs, which count as half in the value, earn nothing here."""
    return fp.value - fp.gap / 2 >= target * (1 - 1e-12)
