"""Estimates from weighted totals, with the standard errors of leaving out one cluster at a time."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from demogxl.core.arguments.grid import Array
from demogxl.core.errors import out_of_range
from demogxl.core.fitting.report import Estimate

Z = 1.959963984540054  # for 95% limits


class Sample(NamedTuple):
    """Each row's weight and cluster. Without clusters, all rows are in one."""

    weights: Array | None
    clusters: Array | None

    def totals(self, values: Array) -> Array:
        """The weighted sum of a value of each row, in each cluster."""
        weighted = values if self.weights is None else values * self.weights
        return weighted.sum(keepdims=True) if self.clusters is None else np.bincount(self.clusters, weighted)


class Tally(NamedTuple):
    """Weighted events and exposure, with a row for each cluster and a column for each age."""

    events: Array
    exposure: Array

    @classmethod
    def of(cls, sample: Sample, by_age: Iterable[tuple[Array, Array]]) -> "Tally":
        """From each row's events and exposure, an age at a time."""
        totals = [[sample.totals(values) for values in pair] for pair in by_age]
        return cls(*np.array(totals, float).transpose(1, 2, 0))

    def estimate(self, of_rates: Callable[[Array], Array]) -> tuple[Array, Array]:
        """A function of the rates by age, and its standard error, which is NaN if the clusters give none.

        With k clusters, se² = (k − 1) / k · Σ (the estimate without one cluster − the estimate)².
        """
        events, exposure, k = self.events.sum(0), self.exposure.sum(0), len(self.events)
        value = of_rates(events / exposure)
        others = exposure - self.exposure
        without = of_rates((events - self.events) / np.where(others > 0, others, np.nan))
        return value, np.sqrt((k - 1) / k * ((without - value) ** 2).sum(0))


def limits(value: Any, se: Any) -> tuple[Any, Any]:
    """The 95% limits, which stop at 0."""
    return np.maximum(value - Z * se, 0), value + Z * se


def with_limits(name: str, value: float, se: float, sample: Sample) -> Estimate:
    """An estimate with its 95% limits, which stop at 0, if the sample has clusters."""
    if sample.clusters is None:
        return Estimate(name, value)
    if np.isnan(se):
        problem = "one cluster holds all the exposure at some age, so there is no standard error"
        raise out_of_range("cluster", f"{problem}; give more clusters, or leave it out")
    return Estimate(name, value, se, *limits(value, se))
