"""The toes of many sections, followed along the weld as lines."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from ...curves import Points
from ..survey import Survey
from ..toes import ScannedToe

_NEIGHBOURS = 4


def toes_of_weld(surveys: Mapping[int, Survey]) -> list[int]:
    """Both, unless most sections show only one."""
    seen = Counter(tuple(toe.number for toe in each.toes) for each in surveys.values())
    return [1, 2] if seen[1, 2] >= len(surveys) / 3 else list(seen.most_common(1)[0][0])


def lost_toes(
    surveys: Mapping[int, Survey], toes: list[int], positions: Mapping[int, float], thickness: float
) -> dict[int, str]:
    """The sections in which a toe is missing, hidden or off its line, with the reason."""
    lost = {}
    for number in toes:
        line = {}
        for section, survey in surveys.items():
            toe = _toe(survey, number)
            if toe is None:
                lost[section] = f"it does not show toe {number}"
            elif _is_in_a_hole(toe, survey.scan.points, thickness):
                lost[section] = f"the scan has a hole at toe {number}"
            else:
                line[section] = positions[section] + 1j * toe.position.real
        for section in _off_the_line(line, thickness):
            lost[section] = f"toe {number} was found far from its line in the sections beside it"
    return lost


def sharpest_turn(
    surveys: Mapping[int, Survey], toes: list[int], positions: Mapping[int, float]
) -> float:
    """The largest angle, in radians, between a third of a toe's line and the weld's direction."""
    turns = [0.0]
    for number in toes if len(surveys) >= 6 else ():
        found = [(positions[n], _toe(survey, number)) for n, survey in surveys.items()]
        line = np.array([(place, toe.position) for place, toe in found if toe])
        for third in np.array_split(line, 3):
            turns.append(math.atan(abs(np.polyfit(third[:, 0].real, third[:, 1], 1)[0])))
    return max(turns)


def _toe(survey: Survey, number: int) -> ScannedToe | None:
    return next((toe for toe in survey.toes if toe.number == number), None)


def _is_in_a_hole(toe: ScannedToe, points: Points, thickness: float) -> bool:
    """A chord across a hole would pass for a blunt toe. Further off, a longer one does no harm."""
    gaps = np.abs(np.diff(points))
    beyond_arc = np.abs(points - toe.position) - toe.fit.radius * toe.fit.angle
    distances = np.maximum(np.minimum(beyond_arc[:-1], beyond_arc[1:]), 0)
    is_hole = gaps > max(7 * float(np.median(gaps)), thickness / 50) + distances
    return bool(np.any(is_hole & (distances < thickness / 2)))


def _off_the_line(line: Mapping[int, complex], thickness: float) -> list[int]:
    """Each toe is position + i x. It is held against the median line through its neighbours."""
    toes, misses = np.array(list(line.values())), []
    if len(toes) <= _NEIGHBOURS:
        return []
    for toe in toes:
        near = toes[np.argsort(np.abs(toes.real - toe.real))[1 : _NEIGHBOURS + 1]] - toe
        chords = (near[:, None] - near)[np.triu_indices(_NEIGHBOURS, 1)]
        slope = np.median(chords.imag / chords.real)
        # Whether the line is level or slopes, one neighbour that is off must not condemn it.
        misses.append(min(abs(np.median(near.imag - each * near.real)) for each in (0, slope)))
    allowed = max(thickness / 4, 6 * float(np.median(misses)))
    return [section for section, miss in zip(line, misses, strict=True) if miss > allowed]
