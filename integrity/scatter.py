"""The statistics of a Monte Carlo run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from ..calibration.splines import Floats


@dataclass(frozen=True, eq=False)
class Scatter:
    cycles: Floats
    """Each sample's life: infinite if its crack arrests, and NaN if it lay outside the surface."""
    drawn: dict[str, Floats]
    outside_by_variable: dict[str, int]
    """How many samples each variable put outside. One sample may count under several."""
    with_warnings: int
    """How many lives left the range of a law or a formula."""
    frequency: float | None

    @property
    def outside(self) -> int:
        """How many samples lay outside."""
        return int(np.isnan(self.cycles).sum())

    @cached_property
    def known(self) -> Floats:
        return np.sort(self.cycles[~np.isnan(self.cycles)])

    @property
    def span(self) -> Floats:
        """Cycles at even ratios, from below the shortest life to beyond the longest finite one."""
        lives = self.known[np.isfinite(self.known) & (self.known > 0)]
        return np.geomspace(0.7 * lives[0], 1.1 * lives[-1], 121) if len(lives) else lives

    def quantile(self, probability: float) -> float | None:
        """The life that this share of the known samples falls short of; None if it is unlimited."""
        life = float(np.quantile(self.known, probability, method="inverted_cdf"))
        return life if np.isfinite(life) else None

    def failure_probability(self, cycles: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Among the known samples, then the ends of a 95 % interval (Clopper and Pearson).

        The interval's low end takes the samples outside as survivors, and its high end as failures.
        """
        total, failed = len(self.cycles), np.searchsorted(self.known, cycles, side="right")
        at_most = failed + self.outside
        low = np.where(
            failed > 0, betaincinv(np.maximum(failed, 1), total - failed + 1, 0.025), 0.0
        )
        high = np.where(
            at_most < total, betaincinv(at_most + 1, np.maximum(total - at_most, 1), 0.975), 1.0
        )
        return np.asarray(failed / (total - self.outside)), low, high

    @cached_property
    def ranking(self) -> dict[str, float]:
        """Each random variable's rank correlation with the life, strongest first."""
        from scipy.stats import spearmanr  # slow to import

        rows = ~np.isnan(self.cycles)
        if len(np.unique(self.known)) < 2:
            return {}
        varied = {name: v[rows] for name, v in self.drawn.items() if np.ptp(v[rows])}
        found = {
            name: float(spearmanr(v, self.cycles[rows]).statistic) for name, v in varied.items()
        }
        return dict(sorted(found.items(), key=lambda item: -abs(item[1])))
