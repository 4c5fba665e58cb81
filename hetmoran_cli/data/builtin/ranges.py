"""Ranges of whole numbers, in a list of values."""

import re
from collections.abc import Iterable
from typing import Any

from hetmoran_cli import limits
from hetmoran_cli.errors import InputError


def with_ranges(values: Iterable[Any]) -> list[Any]:
    """`1..20` stands for every number from 1 to 20."""
    expanded: list[Any] = []
    for item in values:
        span = re.fullmatch(r"(\d{1,18}) *\.\. *(\d{1,18})", str(item))
        items = range(int(span[1]), int(span[2]) + 1) if span else [item]
        if not items:
            raise InputError(f"the range {item} is empty.", advice="Put the smaller number first.")
        if len(expanded) + len(items) > limits.GRID_POINTS:
            raise InputError(
                f"a sweep has at most {limits.GRID_POINTS:,} points.", advice="Shorten the range."
            )
        expanded += items
    return expanded
