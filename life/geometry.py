"""All that the life integrator knows of a joint."""

from typing import Protocol

from numpy.typing import ArrayLike

from ..calibration.splines import Floats


class GeometryFactors(Protocol):
    """A one-joint `Calibration` and a `YTable` are both of this kind."""

    @property
    def thickness(self) -> float:
        """mm."""

    @property
    def loads(self) -> tuple[str, ...]: ...

    @property
    def depth_range(self) -> tuple[float, float]:
        """The least and the greatest a/T at which Y is known."""

    def y(self, load: str, a_over_t: ArrayLike, /) -> Floats:
        """K / (σ √(πa)) of a straight-fronted crack."""

    def residual_k(self, a_over_t: ArrayLike, /) -> Floats:
        """K of the residual stress on a straight-fronted crack, MPa√m."""
