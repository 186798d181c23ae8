"""The exact energy of any front's series in the mirrored half-space: half a buried flat crack.

The kernel E′ |κ| / 4 is, in space, E′ / 8π ∫∫ ∇w · ∇w′ / r. Down the crack it is integrated in
closed form, and along the weld by rules that are graded toward r = 0.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial.legendre import legvander

from ...meshes.curves import Floats, Indices
from ..elasticity import PLANE_MODULUS, POISSON
from .front_series import FrontSeries
from .series import gauss

_FAR = 0.6  # depths: from here the kernel is a polynomial down the crack
_NODES = gauss([0, 1], 8)[0]
_ALONG, _ALONG_WEIGHTS = gauss([0, 1], 3)


def exact_stiffness(series: FrontSeries) -> list[Floats]:
    """For each direction of the jump: by spline, profile, spline and profile."""
    count, kernel = series.counts[0], _Kernel(series)
    halves = np.zeros((2, series.size, series.size, count, count))
    three = np.arange(3)
    for one, others, z, other_z, weights in _pairs(series):
        blocks = kernel.blocks(np.array(one), others[:, None], z, other_z, weights)
        for i in three:
            halves[:, series.first[one] + three[:, None], series.first[others] + i] += blocks[
                :, :, :, i
            ].swapaxes(1, 2)
    halves = halves.swapaxes(2, 3)
    down, along = PLANE_MODULUS / (8 * math.pi) * (halves + halves.transpose(0, 3, 4, 1, 2))
    shares = ((1, 1), (1, 1 - POISSON), (1 - POISSON, 1))
    return [
        of_down * down[:, :n, :, :n] + of_along * along[:, :n, :, :n]
        for (of_down, of_along), n in zip(shares, series.counts, strict=True)
    ]


def _pairs(series: FrontSeries) -> Iterator[tuple[int, Indices, Floats, Floats, Floats]]:
    """An element, later ones, and by those the pairs of places z < z′ with their weights."""
    starts, ends = series.starts, series.ends
    lengths, everyone = ends - starts, np.arange(len(starts))
    depths = series.at(everyone, (starts + ends) / 2)[0]
    left, right = (each.ravel() for each in np.meshgrid(_ALONG, _ALONG))
    square = np.outer(_ALONG_WEIGHTS, _ALONG_WEIGHTS).ravel()
    for one, (start, end, length) in enumerate(zip(starts, ends, lengths, strict=True)):
        nearest = 5e-5 * min(1, depths[one] / length)
        radii, sizes = gauss([0, *np.geomspace(nearest, 1, round(1.5 - math.log(nearest, 4)))], 3)
        radius, share = (each.reshape(1, -1) for each in np.meshgrid(radii, _ALONG))
        weights = np.outer(_ALONG_WEIGHTS, sizes).reshape(1, -1)
        z = start + length * share * (1 - radius)
        yield one, everyone[[one]], z, z + length * radius, weights * (1 - radius) * length**2
        if len(later := everyone[one + 1 :, None]):
            # Two triangles, each collapsed onto the corner where the elements meet.
            back, on = np.hstack([radius, radius * share]), np.hstack([radius * share, radius])
            areas = np.tile(weights * radius, 2) * length * lengths[one + 1]
            yield one, later[0], end - length * back, starts[one + 1] + lengths[one + 1] * on, areas
        if len(later := later[1:]):
            other_z = starts[later] + lengths[later] * right
            z = np.broadcast_to(start + length * left, other_z.shape)
            yield one, later[:, 0], z, other_z, square * length * lengths[later]


class _Kernel:
    """With w = a p(η) s(z): ∂w/∂y = s p′, and ∂w/∂z = a s′ p + a′ s (p - η p′)."""

    def __init__(self, series: FrontSeries):
        self._series, eta, profiles = series, series.eta, series.profiles
        middles, steps = (eta[1:] + eta[:-1]) / 2, np.diff(eta)
        slopes, means = np.diff(profiles) / steps, (profiles[:, 1:] + profiles[:, :-1]) / 2
        by_cell = slopes, np.vstack([means, means - middles * slopes])
        self._jumps = [np.diff(each, prepend=0, append=0) for each in by_cell]
        points, weights = gauss(eta, 2)
        degree = len(_NODES) - 1
        cardinal = legvander(2 * points - 1, degree) @ np.linalg.inv(
            legvander(2 * _NODES - 1, degree)
        )
        moments = (weights[:, None] * cardinal).reshape(len(steps), 2, -1).sum(axis=1)
        self._at_nodes = [each @ moments for each in by_cell]

    def blocks(
        self, one: Indices, others: Indices, z: Floats, other_z: Floats, weights: Floats
    ) -> Floats:
        """By ∂/∂y and ∂/∂z, other element, the two splines and the two profiles."""
        a, lean, spline, slope = self._series.at(one, z)
        b, other_lean, other_spline, other_slope = self._series.at(others, other_z)
        count, apart = self._series.counts[0], other_z - z
        far = apart > _FAR * np.maximum(a, b)
        down, along = (np.empty((*z.shape, n, n)) for n in (count, 2 * count))
        for chosen, rule in ((far, self._far), (~far, self._near)):
            down[chosen], along[chosen] = rule(*(v[chosen, None, None] for v in (a, b, apart)))

        def summed(ours: list[Floats], theirs: list[Floats], integrals: Floats) -> Floats:
            factors = np.einsum("eq,seqi,teqj->eijqst", weights, np.array(ours), np.array(theirs))
            by_part = integrals.reshape(*z.shape, len(ours), count, len(ours), count).swapaxes(3, 4)
            products = factors.reshape(len(z), 9, -1) @ by_part.reshape(len(z), -1, count**2)
            return np.asarray(products.reshape(len(z), 3, 3, count, count))

        a, b, lean, other_lean = (each[..., None] for each in (a, b, lean, other_lean))
        ours, theirs = (
            [a**2 * slope, lean * spline],
            [b**2 * other_slope, other_lean * other_spline],
        )
        return np.array(
            [summed([a * spline], [b * other_spline], down), summed(ours, theirs, along)]
        )

    def _far(self, a: Floats, b: Floats, apart: Floats) -> tuple[Floats, Floats]:
        """∫∫ dη dη′ / r between the profiles' parts. The image's ∂/∂y has the other sign."""
        own, image = (
            1 / np.sqrt((a * _NODES[:, None] + sign * b * _NODES) ** 2 + apart**2)
            for sign in (-1, 1)
        )
        down, along = self._at_nodes
        return down @ (own - image) @ down.T, along @ (own + image) @ along.T

    def _near(self, a: Floats, b: Floats, apart: Floats) -> tuple[Floats, Floats]:
        """The same, by parts: what is constant on each cell meets 1 / r's second integral."""

        def second_integral(sign: int) -> Floats:
            u = (a * self._series.eta[:, None] + sign * b * self._series.eta) / apart
            root = np.sqrt(1 + u * u)
            return np.asarray(sign * apart / (a * b) * (u * np.arcsinh(u) - u * u / (1 + root)))

        own, image = second_integral(-1), second_integral(1)
        down, along = self._jumps
        return down @ (own - image) @ down.T, along @ (own + image) @ along.T
