"""Loose curves, in any order and direction, joined end to end."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from ezdxf import edgeminer
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...meshes.curves import Indices, Points, as_xy, distances_along

_MOST_BRANCHES = 16  # the routes through them grow exponentially
_EXACT = 1e-3  # of the gap


def shape(line: Points) -> shapely.LineString:
    return shapely.LineString(as_xy(line))


def points_of(curve: shapely.Geometry) -> Points:
    return np.asarray(shapely.get_coordinates(curve) @ [1, 1j])


def chains(lines: Sequence[Points], gap: float) -> list[Points]:
    """From one free end or junction to the next, with gaps shut and duplicates dropped."""
    # Exact joints come first, because a traced curve's pieces may be shorter than the gap.
    lines = _joined(_met(lines, _EXACT * gap, gap), gap)
    lines = [line for line in lines if distances_along(line)[-1] > gap]
    pieces = _met(_split_at_ends(lines, gap), gap, gap)
    joints = np.array([piece[end] for piece in pieces for end in (0, -1)])
    return [_straightened(line, joints, gap) for line in _joined(pieces, gap)]


def figures(lines: Sequence[Points], gap: float) -> list[list[Points]]:
    """Groups of lines that touch or cross."""
    if not lines:
        return []
    shapes = [shape(line) for line in lines]
    labels = _groups(shapely.STRtree(shapes).query(shapes, "dwithin", gap), len(lines))
    return [
        [lines[i] for i in np.flatnonzero(labels == label).tolist()] for label in np.unique(labels)
    ]


def is_held(line: Points, others: Sequence[Points], gap: float) -> bool:
    """Whether both its ends lie on other lines."""
    tips = [shapely.Point(end.real, end.imag) for end in line[[0, -1]]]
    touches = shapely.STRtree([shape(other) for other in others]).query(tips, "dwithin", gap)
    return len(set(touches[0])) == 2


def routes(figure: Sequence[Points], gap: float) -> list[Points]:
    """Every way through a figure's junctions, between two free ends."""
    if not 1 < len(figure) <= _MOST_BRANCHES:
        return []
    found = edgeminer.find_all_open_chains(_deposit(figure, gap))
    return [_traced(route) for route in found if len(route) > 1]


def _deposit(lines: Sequence[Points], gap: float) -> edgeminer.Deposit:
    edges = [edgeminer.make_edge(*as_xy(line[[0, -1]]).tolist(), payload=line) for line in lines]
    return edgeminer.Deposit(edges, gap_tol=_EXACT * gap / 2)


def _traced(chain: Sequence[edgeminer.Edge]) -> Points:
    """In order of rising x, so that the order of drawing plays no part."""
    pieces = [edge.payload[:: -1 if edge.is_reverse else 1] for edge in chain]
    line: Points = np.concatenate([pieces[0], *(piece[1:] for piece in pieces[1:])])
    return line[::-1] if line[0].real > line[-1].real else line


def _joined(lines: Sequence[Points], gap: float) -> list[Points]:
    loops = [line for line in lines if line[0] == line[-1]]
    pieces = [line for line in lines if line[0] != line[-1]]
    found = edgeminer.find_all_simple_chains(_deposit(pieces, gap)) if pieces else []
    return sorted([*loops, *map(_traced, found)], key=lambda line: (line[0].real, line[0].imag))


def _groups(pairs: Indices, count: int) -> Indices:
    links = coo_array((np.ones(pairs.shape[1]), (pairs[0], pairs[1])), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.intp)


def _met(lines: Sequence[Points], reach: float, gap: float) -> list[Points]:
    """Ends within `reach` are brought together, and a line that repeats another is dropped."""
    if not lines:
        return []
    ends = np.concatenate([line[[0, -1]] for line in lines])
    pairs = KDTree(as_xy(ends)).query_pairs(reach, output_type="ndarray")
    joints = _groups(pairs.T, len(ends))
    between: dict[frozenset[int], list[Points]] = {}
    kept = []
    for line, own in zip(lines, joints.reshape(-1, 2), strict=True):
        rivals = between.setdefault(frozenset(own), [])
        is_speck = own[0] == own[1] and distances_along(line)[-1] <= 4 * reach
        if not is_speck and all(shape(line).hausdorff_distance(shape(r)) > gap for r in rivals):
            rivals.append(line)
            kept.append((line, own))
    # The tightest curve at a joint stays in place, and so a toe keeps its shape.
    places: dict[int, complex] = {}
    tips = [(line[::step], own[::step][0]) for line, own in kept for step in (1, -1)]
    for line, joint in sorted(tips, key=lambda tip: abs(tip[0][1] - tip[0][0])):
        places.setdefault(joint, line[0])
    return [
        _started_at(_started_at(line[::-1], places[b])[::-1], places[a]) for line, (a, b) in kept
    ]


def _started_at(line: Points, start: complex) -> Points:
    """The shift dies away slowly, since a step would be a notch."""
    along, shift = distances_along(line), start - line[0]
    moved = line + np.interp(along, [0, min(along[-1], 100 * abs(shift))], [shift, 0])
    moved[0] = start
    return np.asarray(moved)


def _straightened(line: Points, joints: Points, gap: float) -> Points:
    """Less the joints that only kink a straight edge by the error of the drawing."""
    for index in np.flatnonzero(np.isin(line[1:-1], joints))[::-1] + 1:
        before, after = np.diff(line[index - 1 : index + 2])
        is_long = min(abs(before), abs(after)) > 10 * gap
        if is_long and abs(np.angle(after / before)) * min(abs(before), abs(after)) < gap:
            line = np.delete(line, index)
    return line


def _split_at_ends(lines: Sequence[Points], gap: float) -> list[Points]:
    """Cut each line where another ends on it, which also turns an overlap into a duplicate."""
    if not lines:
        return []
    ends = [shapely.Point(end.real, end.imag) for line in lines for end in line[[0, -1]]]
    tree, pieces = shapely.STRtree(ends), []
    for line in lines:
        host, along = shape(line), distances_along(line)
        cuts = [0.0]
        for cut in np.sort(
            shapely.line_locate_point(host, tree.geometries[tree.query(host, "dwithin", gap)])
        ):
            if cuts[-1] + gap < cut < along[-1] - gap:
                cuts.append(cut)
        for first, last in pairwise([*cuts, along[-1]]):
            inside = (along > first + _EXACT * gap) & (along < last - _EXACT * gap)
            start, end = np.interp([first, last], along, line)
            pieces.append(np.concatenate([[start], line[inside], [end]]))
    return pieces
