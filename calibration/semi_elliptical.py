"""Y and Mk of semi-elliptical cracks: bicubic surfaces over depth and shape, along the front."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .splines import Axis, Floats, GridSpline, in_axis_order

POINTS = {"deepest": -1, "surface": 0}
"""Their places along the front."""

_VANISHING = 0.05
"""A deep, round crack's K in bending passes through 0. Within this share of its K in tension,
there is no Mk."""


@dataclass(frozen=True, eq=False)
class SemiElliptical:
    """Tables are by load, and indexed by the sweep's axes, then depth, shape and `angles`."""

    axes: tuple[Axis, ...]
    depths: Axis
    aspects: Axis
    angles: tuple[float, ...]
    """Of the ellipse's parameter, in degrees, from the surface point to the deepest."""
    y_table: dict[str, Floats]
    y_plain: dict[str, Floats]
    plate_width: float | None = None
    mesh_change: float | None = None
    """The largest change in Y on a coarser mesh, as a share of the Y in tension."""
    interpolation: float | None = None
    """The miss of a fresh solve between the grid's points, likewise."""

    def y(
        self,
        load: str,
        a_over_t: ArrayLike,
        a_over_c: ArrayLike,
        point: Literal["deepest", "surface"] = "deepest",
        **swept: ArrayLike,
    ) -> Floats:
        excess, plain, tension = self.parts(load, a_over_t, a_over_c, **swept)[..., POINTS[point]]
        return np.asarray((plain + excess) * tension)

    def mk(
        self,
        load: str,
        a_over_t: ArrayLike,
        a_over_c: ArrayLike,
        point: Literal["deepest", "surface"] = "deepest",
        **swept: ArrayLike,
    ) -> Floats:
        """NaN where the plain plate's K vanishes."""
        excess, plain, _ = self.parts(load, a_over_t, a_over_c, **swept)[..., POINTS[point]]
        return _mk(excess, plain)

    def mk_table(self, load: str) -> Floats:
        tension, plain = self.y_plain["membrane"], self.y_plain[load]
        return _mk((self.y_table[load] - plain) / tension, plain / tension)

    def parts(
        self, load: str, a_over_t: ArrayLike, a_over_c: ArrayLike, **swept: ArrayLike
    ) -> Floats:
        """What the weld adds to Y, and the plain plate's Y, both over the third: its Y in tension.

        Unlike Mk, all three stay smooth where K passes through 0. The last index is the angle.
        """
        if load not in self.y_table:
            raise ValueError(f"there is no {load!r} load here, only {', '.join(self.y_table)}")
        fitted = self._splines[load](*in_axis_order(self.axes, swept), a_over_t, a_over_c)
        return np.array([np.expm1(fitted[..., 0]), fitted[..., 1], np.exp(fitted[..., 2])])

    def at(self, **swept: float) -> "SemiElliptical":
        grid = np.array(self.depths.values)[:, None], np.array(self.aspects.values)
        parts = {load: self.parts(load, *grid, **swept) for load in self.y_table}
        y_table = {
            load: (plain + excess) * tension for load, (excess, plain, tension) in parts.items()
        }
        y_plain = {load: plain * tension for load, (_, plain, tension) in parts.items()}
        return replace(self, axes=(), y_table=y_table, y_plain=y_plain)

    @cached_property
    def _splines(self) -> dict[str, GridSpline]:
        tension, splines = self.y_plain["membrane"], {}
        for load, plain in self.y_plain.items():
            fitted = [
                np.log1p((self.y_table[load] - plain) / tension),
                plain / tension,
                np.log(tension),
            ]
            splines[load] = GridSpline(
                (*self.axes, self.depths, self.aspects), np.stack(fitted, axis=-1)
            )
        return splines


def _mk(excess: Floats, plain: Floats) -> Floats:
    return np.asarray(1 + excess / np.where(np.abs(plain) > _VANISHING, plain, np.nan))
