"""Means over a graph's seeds and the fitness draws, with their spread kept apart from the sampling error."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from hetmoran_cli.config.grid import LANDSCAPE_AXES
from hetmoran_cli.data.builtin.names import ARGUMENTS
from hetmoran_cli.engines.estimate import ERRORS_TO_RESOLVE
from hetmoran_cli.results.sweep_files import MEASURES, measure_of

Column: TypeAlias = "pd.Series[Any]"

GRAPH_AXES = ["family", *(name for name in ARGUMENTS if name != "seed"), "dataset"]
# The columns that say which point a row is of. Rows that agree in all of them differ in `seed` or `draw`.
AXES = [
    *("strategy", *GRAPH_AXES, "k", "mutant", "m_min", "m_max", "delta"),
    *(*LANDSCAPE_AXES, "landscape", "update", "start", "deadline"),
]
_LEAST_LIMIT = 1e-300  # An fp of 0 may be one that is too small for a float.
_Z = float(ndtri(0.975))


def axes_in(table: pd.DataFrame) -> list[str]:
    """Those that are in use. With a start, k is not."""
    used = [axis for axis in AXES if axis in table and table[axis].replace("", None).notna().any()]
    return [axis for axis in used if not (axis == "k" and "start" in used)]


def times_in(table: pd.DataFrame) -> list[str]:
    return [column for column in table.columns if column.endswith("_steps")]


def with_seeds_merged(table: pd.DataFrame) -> pd.DataFrame:
    """The graphs that differ only in their seeds get one name, such as `erdos-renyi:12,0.3,*`."""
    if "seed" not in table:
        return table
    merged = table["dataset"].str.replace(r"\d+$", "*", regex=True)
    return table.assign(dataset=merged.where(table["seed"].notna(), table["dataset"]))


def summary_of(table: pd.DataFrame) -> pd.DataFrame:
    rows = with_seeds_merged(table)
    axes = [column for column in table.columns if column in axes_in(table)]
    rows = rows.assign(point=rows.groupby(axes, sort=False, dropna=False).ngroup())
    curve = curve_of(rows, "point").rename(
        columns={"mean": (name := measure_of(table)), "low": "ci_low", "high": "ci_high"}
    )
    summary = rows.drop_duplicates("point").set_index("point")[axes]
    summary = summary.join(curve[[name, "se", "sd", "count", "ci_low", "ci_high", "sampling_se"]])
    summary.loc[summary["ci_high"] <= _LEAST_LIMIT, "ci_high"] = rows.groupby("point")["ci_high"].mean()
    for measure in (*times_in(table), *({"slope"} & {*table.columns})):
        summary[[measure, f"{measure}_se", f"{measure}_sd"]] = curve_of(rows, "point", measure)[
            ["mean", "se", "sd"]
        ]
    if "redraws" in rows:
        summary["redraws"] = (
            rows.drop_duplicates(["point", "seed"]).groupby("point")["redraws"].sum(min_count=1)
        )
    if "warnings" in rows:
        summary["warned"] = (rows["warnings"] != "").groupby(rows["point"]).sum()
    return summary.reset_index(drop=True)


def curve_of(rows: pd.DataFrame, x: str, y: str = "") -> pd.DataFrame:
    """By x, the `mean` of a column or of fp's `ratio` to the complete graph's, with its `se` and interval.

    `sd` is between the rows, without their sampling errors, which leave `sampling_se` in the mean.
    The interval is from `low` to `high`, and `is_limit` marks where only `high` says anything.
    """
    y = y or measure_of(rows)
    values, by = _values(rows, y), rows[x]
    if by.is_unique:  # as in a census, whose many dots need no statistics
        curve = values.assign(sd=np.nan, sampling_se=values["se"], count=1).set_index(by).sort_index()
    else:
        curve = _means(values, rows, by)
    if (values["mean"].dropna() >= 0).all():
        curve[["low", "high"]] = curve[["low", "high"]].clip(0, 1 if y in MEASURES else None)
    return curve


def _means(values: pd.DataFrame, rows: pd.DataFrame, by: Column) -> pd.DataFrame:
    groups = values.groupby(by)
    count, own = groups.size(), groups[["mean", "se", "low", "high"]].mean()
    own = own.where(groups["mean"].count() == count, axis=0)  # The mean of those that are known is biased.
    # Tiny values have no squares, so these are in units of each point's largest.
    unit = (values["mean"].abs() + values["se"]).groupby(by).max().replace(0, 1)
    deviations = ((values["mean"] - by.map(own["mean"])) / by.map(unit)).round(12)
    errors = values["se"] / by.map(unit)

    # Rows that sample with the same random numbers may all err together, and are taken to.
    independent = _have_own_samples(rows).groupby(by).all()
    noise = (errors**2).groupby(by).mean().where(independent, 0)
    sampling = np.sqrt(noise / count).where(independent, errors.groupby(by).mean())
    variance = (deviations**2).groupby(by).sum(min_count=1) / (count - 1).where(count > 1)
    of_mean, freedom = _variance_of_mean(rows, by, deviations, variance / count)
    between = (of_mean - noise / count).clip(lower=0) ** 0.5

    curve = own.assign(
        se=unit * np.hypot(between, sampling),
        sd=unit * (variance - noise).clip(lower=0) ** 0.5,
        sampling_se=unit * sampling,
        count=count,
    )
    for end, sign in (("low", -1), ("high", 1)):
        reach = sign * (own[end] - own["mean"])
        chance = np.minimum(reach, _Z * own["se"])  # The rest, as from undecided runs, does not cancel.
        shrunk = chance * (curve["sampling_se"] / own["se"]).fillna(1)
        margin = np.hypot(unit * between * stdtrit(freedom, 0.975), shrunk) + reach - chance
        curve[end] = own[end].where(count == 1, own["mean"] + sign * margin)
    return curve.assign(is_limit=groups["is_limit"].all())


def _values(rows: pd.DataFrame, y: str) -> pd.DataFrame:
    if y not in (*MEASURES, "ratio"):
        mean, se = rows[y].astype(float), rows.get(f"{y}_se", 0.0)
        return pd.DataFrame(
            {"mean": mean, "se": se, "low": mean - _Z * se, "high": mean + _Z * se, "is_limit": False}
        )
    mean = rows["fp" if y == "ratio" else y]
    values = pd.DataFrame(
        {"mean": mean, "se": rows["se"], "low": rows["ci_low"], "high": rows["ci_high"].clip(_LEAST_LIMIT)}
    )
    if y == "ratio":
        values = values.div(rows["complete_graph_fp"].mask(lambda fp: fp < _LEAST_LIMIT), axis=0)
    return values.assign(is_limit=(mean <= ERRORS_TO_RESOLVE * rows["se"]) | (rows["ci_low"] < _LEAST_LIMIT))


def _have_own_samples(rows: pd.DataFrame) -> Column:
    """As the cells do that have a `replicate`."""
    columns = rows.reindex(columns=["seed", "mutant_sd", "resident_sd"])
    return columns["seed"].notna() | (columns["mutant_sd"] > 0) | (columns["resident_sd"] > 0)


def _variance_of_mean(
    rows: pd.DataFrame, by: Column, deviations: Column, if_unrelated: Column
) -> tuple[Column, Column]:
    """With its degrees of freedom, by Satterthwaite's rule.

    Each graph meets every draw, so the rows are clustered both ways (Cameron, Gelbach and Miller 2011).
    """
    parts, weights = [], []
    draws = rows.get("draw", rows.index.to_series())  # An edited table may lack the column.
    for cluster in rows.reindex(columns=["seed"])["seed"], draws:
        sums = deviations.groupby([by, cluster], dropna=False).sum()
        freedom = (sums.groupby(level=0).size() - 1).where(lambda freedom: freedom > 0)
        part = (sums**2).groupby(level=0).sum() * (1 + 1 / freedom) / by.value_counts() ** 2
        parts.append(part.fillna(0))
        weights.append((part**2 / freedom).fillna(0))
    both = parts[0] + parts[1]
    largest = pd.concat([*parts, both - if_unrelated], axis=1).max(axis=1)
    return largest, (both**2 / (weights[0] + weights[1])).fillna(1)
