"""Estimates as text, with the digits that their errors justify."""

from __future__ import annotations

from math import floor, log10
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hetmoran_cli.engines.estimate import Estimate


def in_full(estimate: Estimate) -> str:
    if not estimate.se:
        return exact(estimate)
    return "{} (se {}, 95% interval {})".format(*rounded(estimate, estimate.se))


def in_brief(estimate: Estimate) -> str:
    return "{} (se {})".format(*rounded(estimate, estimate.se)) if estimate.se else exact(estimate)


def as_limit(estimate: Estimate) -> str:
    return f"< {1.05 * estimate.ci_high:.2g}"


def exact(estimate: Estimate) -> str:
    """Only the digits that the solver vouches for."""
    error = estimate.ci_high - estimate.value
    if estimate.value < 10 * error:
        return f"less than {1.05 * estimate.ci_high:.2g}"
    return f"{estimate.value:.{floor(log10(estimate.value / error)) if error else 10}g}"


def rounded(estimate: Estimate, error: float) -> tuple[str, str, str]:
    """The value, its se and its interval, to two digits of the error."""
    digits = f",.{max(0, 1 - floor(log10(error)))}f"
    value, se, low, high = (
        format(x, digits) for x in (estimate.value, estimate.se, estimate.ci_low, estimate.ci_high)
    )
    return value, se, f"{low} to {high}"
