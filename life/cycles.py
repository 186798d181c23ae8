"""Rainflow counting, by the `rainflow` package's implementation of ASTM E1049."""

from itertools import chain

import numpy as np
import rainflow
from numpy.typing import ArrayLike

from ..calibration.splines import Floats

_FEW, _KEPT_APART = 20_000, 3000
_CHUNK = 100_000


def count_cycles(history: ArrayLike, *, repeated: bool = True) -> tuple[Floats, Floats, Floats]:
    """The range, the mean and the count of each cycle.

    A repeated history is cut at its highest peak and rejoined end to start, so that its residue
    closes into whole cycles. Otherwise the residue counts as half cycles.
    """
    values = np.asarray(history, dtype=np.float64)
    if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
        raise ValueError("a history must be one row of finite numbers")
    if repeated:
        peak = int(np.argmax(values))
        values = np.concatenate([values[peak:], values[: peak + 1]])
    # In chunks, since ten million Python floats at once would take a third of a gigabyte.
    samples = chain.from_iterable(
        values[i : i + _CHUNK].tolist() for i in range(0, len(values), _CHUNK)
    )
    cycles = (cycle[:3] for cycle in rainflow.extract_cycles(samples) if cycle[0])
    ranges, means, counts = np.fromiter(cycles, dtype=(np.float64, 3)).T
    return ranges, means, counts


def grouped(
    ranges: Floats, means: Floats, counts: Floats, *, means_matter: bool
) -> tuple[Floats, Floats, Floats]:
    """Merge the near-equal cycles of a long history, each group at its own average.

    Ranges in a group are within 0.05 % of each other, or 0.4 % where means are kept apart too.
    The error goes as the square of that, and moves a life by under 0.01 %.
    """
    if len(ranges) <= _FEW:
        return ranges, means, counts
    keys = np.floor(np.log(ranges) / (4e-3 if means_matter else 5e-4)).astype(np.int64)
    if means_matter:
        keys = keys * 10_000 + np.floor(np.arcsinh(means / ranges) / 0.025).astype(np.int64)
    # Near arrest a handful of cycles do all the work, so the largest and highest stay as they are.
    for size in (ranges, means + ranges / 2):
        greatest = np.argpartition(size, -_KEPT_APART)[-_KEPT_APART:]
        keys[greatest] = keys.max() + 1 + np.arange(_KEPT_APART)
    _, group = np.unique(keys, return_inverse=True)
    totals = np.bincount(group, counts).astype(np.float64)
    return (
        np.bincount(group, counts * ranges) / totals,
        np.bincount(group, counts * means) / totals,
        totals,
    )
