"""What is said of an fp that is not resolved, and the setting that would help."""

from collections.abc import Collection, Sequence
from typing import Any

from hetmoran_cli.clock import was_cut
from hetmoran_cli.engines.estimate import DEFAULT_RSE, Estimate, is_resolved
from hetmoran_cli.engines.interface import Settings
from hetmoran_cli.messages import Message, option, plain
from hetmoran_cli.model.process import Process
from hetmoran_cli.notices import warn

_RAISE_MAX_STEPS = "Raise " + option("max_steps") + " to narrow it."


def warn_if_unresolved(estimates: Collection[Estimate], settings: Settings, process: Process) -> None:
    widest = max(estimates, key=lambda fp: fp.gap)
    unresolved = [fp for fp in estimates if not is_resolved(fp)]
    has_gap = widest.undecided or (widest.unmet and (widest.gap > settings.se or not is_resolved(widest)))
    if has_gap and not was_cut():
        _warn_of_gap(widest, settings.step_limit(process.nodes))
        unresolved = [fp for fp in unresolved if fp.gap < fp.se]
    if settings.rse and not was_cut():  # An error above that has had its warning.
        unresolved = [fp for fp in unresolved if fp.se <= settings.rse * fp.value]
    if unresolved:
        share = f" for {len(unresolved):,} of {len(estimates):,} values" if len(estimates) > 1 else ""
        warn(_message(min(unresolved, key=lambda fp: fp.value), share, bool(settings.runs), process.measure))


def warning_cell(fp: Estimate, runs_given: bool = False, measure: str = "fp") -> str:
    return "" if is_resolved(fp) else plain(_message(fp, "", runs_given, measure))


def with_warnings(
    rows: list[dict[str, Any]], estimates: Sequence[Estimate], measure: str = "fp"
) -> list[dict[str, Any]]:
    """A last column, if any row needs it."""
    if all(map(is_resolved, estimates)):
        return rows
    return [
        row | {"warnings": warning_cell(fp, measure=measure)} for row, fp in zip(rows, estimates, strict=True)
    ]


def how_to_narrow(fp: Estimate, gap: float | None = None) -> str:
    """A setting that would resolve the value, or a difference of that size from it."""
    has_rough_value = fp.method == "local" and fp.value > 0
    if fp.is_upper_limit and not has_rough_value:
        se = float(f"{max(fp.value, fp.ci_high / 10) / 5:.0e}")
        return option(se=se) + f" would resolve it if it is above {3 * se:g}."
    if gap is None or fp.is_upper_limit:
        return option(rse=DEFAULT_RSE) + " would narrow it, however long that takes."
    rse = float(f"{max(gap, fp.se) / 4 / fp.value:.0e}")
    return option(rse=rse) + f" would resolve a difference above {4 * rse * fp.value:.1g}."


def _message(fp: Estimate, share: str, runs_given: bool, measure: str) -> Message:
    what = f"{'fp' if measure == 'fp' else 'The share'} is not resolved{share}"
    if not fp.se:
        return Message(f"{what}: it is too small for its digits to be computed.")
    cause = "there is only an upper limit" if fp.is_upper_limit else "the error is above a fifth of the value"
    if was_cut() or fp.gap == 1:
        return Message(f"{what}: the work was cut short.")
    advice = "Raise " + option("runs") + " to narrow it." if runs_given else how_to_narrow(fp)
    return Message(f"{what}: {cause}.", _RAISE_MAX_STEPS if fp.gap >= fp.se else advice)


def _warn_of_gap(fp: Estimate, steps: float) -> None:
    advice = _RAISE_MAX_STEPS
    if fp.cut_off and fp.method != "local":
        advice = (
            "Raise " + option("max_steps") + f" above {steps:.3g}, which some runs outlasted, to narrow it."
        )
    if fp.undecided:
        runs = f"{fp.undecided} of {fp.undecided / fp.gap:.0f}"
        warn(
            f"{runs} runs were undecided after {fp.cut_off or steps:.3g} steps. "
            "The interval allows for any ending of them.",
            advice=advice,
        )
    else:
        warn(
            f"{fp.unmet} pairs of chains had not met after {steps:.3g} steps. The interval allows for "
            "anything between them.",
            advice=advice,
        )
