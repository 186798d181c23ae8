"""A cloud or a mesh, turned to lie along its weld, and cut into sections."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...curves import Floats, Indices, Points
from .ordering import section_of
from .patches import find_patches
from .pose import Pose, find_pose
from .slabs import Slab, slab_of_points, slab_of_triangles, usual_gap

MOST_SECTIONS = 2000
_USUAL_SECTIONS = 25  # at most, unless a pitch is given: each toe of each is solved
_FEWEST_POINTS = 100
_SAMPLES = 200_000
_PICTURED = 60_000
_ALIGNED = math.cos(math.radians(2))


@dataclass(frozen=True)
class CutWeld:
    """Sections are numbered from 1 along the weld, and one that is left out keeps its number."""

    pose: Pose
    origin: Floats
    """The point of the file, in mm, at which x, position and height are 0."""
    surface: Floats
    """The x, position and height of enough points for a picture."""
    pitch: float
    slab: float
    """The length of weld whose points make a typical section."""
    positions: dict[int, float]
    sections: dict[int, Points]
    left_out: dict[int, str]
    """With the reason for each."""


def cut_weld(
    points: Floats,
    triangles: Indices,
    thickness: float,
    pitch: float | None = None,
    up: Floats | None = None,
) -> CutWeld:
    """`triangles` holds three rows of `points` for each, and is empty for a cloud."""
    spread = _spread_over(points[triangles]) if len(triangles) else _distinct(points)
    size = _size(spread, thickness)
    solid = _given_length(spread, size / 60)
    patches = find_patches(solid, min(thickness / 20, size / 60))
    pose = find_pose(patches, thickness, up)
    axes = np.array([pose.across, pose.along, pose.up])
    surface = spread[patches.holds[: len(spread)]]
    origin = _origin(surface, axes, pose.on_plate)

    def turned(points: Floats) -> Floats:
        return np.asarray((points - origin) @ axes.T)

    surface = turned(surface)
    sides = _ends(surface[:, 0]) + np.array([1, -1]) * thickness / 10
    floor = turned(pose.on_plate)[2] - thickness / 2

    def is_face(x: Floats, heights: Floats) -> NDArray[np.bool_]:
        is_inside = (heights > floor) & (sides[0] < x) & (x < sides[1])
        return np.asarray(is_inside | (not pose.has_back))

    surface = surface[is_face(surface[:, 0], surface[:, 2])]
    cut: Callable[[float, float], Slab]
    if _are_coarse(corners := turned(points)[triangles], thickness):
        cut, places = partial(slab_of_triangles, corners), surface[:, 1]
    else:
        cloud = turned(points if len(triangles) else spread)
        cloud = cloud[is_face(cloud[:, 0], cloud[:, 2])]
        cut = partial(slab_of_points, cloud[np.argsort(cloud[:, 1])])
        places = (cloud if len(triangles) else surface)[:, 1]

    tried = np.quantile(places, [0.25, 0.5, 0.75], method="nearest")
    slab = float(np.median([cut(place, thickness).width for place in tried]))
    pitch, stations = _stations(places, pitch, slab)
    positions = dict(enumerate((np.round(stations, 3) + 0.0).tolist(), 1))
    sections, left_out = {}, {}
    for number, position in positions.items():
        found = cut(position, thickness)
        try:
            face = found.where(is_face(found.points.real, found.points.imag))
            sections[number] = section_of(face, thickness)
        except ValueError as error:
            left_out[number] = str(error)
    pictured = np.random.default_rng(0).permutation(surface)[:_PICTURED]
    return CutWeld(pose, origin, pictured, pitch, slab, positions, sections, left_out)


def _distinct(points: Floats) -> Floats:
    """Sorted too, so that the order of a file's points changes nothing."""
    if not len(points):
        return points
    points = points[np.lexsort(points.T)]
    return np.compress(np.append(True, np.diff(points, axis=0).any(axis=1)), points, axis=0)


def _spread_over(corners: Floats) -> Floats:
    """Points at random on the triangles, however unequal those are."""
    areas = _areas(corners)
    if not areas.any():
        raise ValueError("its triangles have no area")
    random = np.random.default_rng(0)
    chosen = corners[random.choice(len(areas), _SAMPLES, p=areas / areas.sum())]
    return np.asarray(np.einsum("ij,ijk->ik", random.dirichlet([1, 1, 1], _SAMPLES), chosen))


def _areas(corners: Floats) -> Floats:
    edges = corners[:, 1:] - corners[:, :1]
    return np.asarray(np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2)


def _size(points: Floats, thickness: float) -> float:
    """About the scan's greatest length, whatever strays it has."""
    if len(points) < _FEWEST_POINTS:
        raise ValueError(f"it has {len(points)} distinct points, and a weld needs {_FEWEST_POINTS}")
    size = 4 * float(np.median(np.linalg.norm(points - np.median(points, axis=0), axis=1)))
    if not 0.3 <= size / thickness <= 1000:
        raise ValueError(
            f"it is about {size:.3g} mm across, which is too "
            f"{'small' if size < thickness else 'large'} for a plate {thickness:g} mm thick. "
            "Is its unit right?"
        )
    return size


def _given_length(points: Floats, step: float) -> Floats:
    """A single section has no direction but its plane's normal, so repeat it along that."""
    spreads, axes = np.linalg.eigh(np.cov(points.T))
    if spreads[0] > 1e-4 * spreads[1] or spreads[0] > (step / 20) ** 2:
        return points
    return np.concatenate([points + n * step * axes[:, 0] for n in (0, 1, -1, 2, -2)])


def _origin(surface: Floats, axes: Floats, on_plate: Floats) -> Floats:
    """An axis that is one of the file's own keeps its numbers. Others start at the scan's edge."""
    middle = surface.mean(axis=0)
    offsets = (surface - middle) @ axes.T
    starts = [_ends(offsets[:, 0])[0], _ends(offsets[:, 1])[0], (on_plate - middle) @ axes[2]]
    is_aligned = axes.max(axis=1) > _ALIGNED
    return np.asarray(middle + np.where(is_aligned, -middle[axes.argmax(axis=1)], starts) @ axes)


def _ends(values: Floats) -> Floats:
    """The least and the greatest, but for a few strays beyond them."""
    outer, inner = np.quantile(values, [[0.005, 0.995], [0.01, 0.99]])
    return np.asarray(np.clip(2 * outer - inner, values.min(), values.max()))


def _are_coarse(corners: Floats, thickness: float) -> bool:
    """A fine mesh's corners are the scanner's points. A coarse one is a drawing, cut exactly."""
    widths = np.hypot(*np.ptp(corners[:, :, ::2], axis=1).T)
    areas = _areas(corners)
    return bool(areas[widths > thickness / 20].sum() > areas.sum() / 5)


def _stations(places: Floats, pitch: float | None, slab: float) -> tuple[float, Floats]:
    """The pitch, and the sections' positions: on the scan's own lines, if those are far apart."""
    start, end = _ends(places)
    sample = np.sort(np.random.default_rng(0).permutation(places)[:5000])
    gap = usual_gap(sample)
    lines = np.split(sample, np.flatnonzero(np.diff(sample) > gap / 2) + 1)
    lines = [line for line in lines if len(line) > len(sample) / len(lines) / 4]
    pitch = pitch or _round_pitch(max((end - start) / (_USUAL_SECTIONS + 0.4), slab / 2, 0.5))
    if gap > 0.4 and max(map(np.ptp, lines)) < 3 * gap:
        centres = np.array([np.median(line) for line in lines])
        spacing = float(np.median(np.diff(centres)))
        every = max(round(pitch / spacing), 1)
        pitch, stations = every * spacing, centres[(len(lines) - 1) % every // 2 :: every]
    else:
        count = min(max(round((end - start) / pitch), 1), MOST_SECTIONS + 1)
        stations = round((start + end) / 2, 1) + pitch * (np.arange(count) - (count - 1) / 2)
    if len(stations) > MOST_SECTIONS:
        raise ValueError(
            f"pitch = {pitch:g} mm cuts its {end - start:.4g} mm into over {MOST_SECTIONS:,} "
            "sections, which is the limit. The pitch is in mm, whatever the file's unit"
        )
    return pitch, stations


def _round_pitch(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in (1, 2, 2.5, 4, 5, 10) if step * decade >= least)
