"""A 3-D scan as a file of many sections: those that can be read, and what to say of the others."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from ...meshes.scan.cloud.cutting import CutWeld
from ...meshes.scan.cloud.following import lost_toes, sharpest_turn, toes_of_weld
from ...meshes.scan.cloud.pose import as_text
from ...meshes.scan.survey import Survey

_MOST_NAMED = 12
_CROOKED = math.radians(10)


def followed(
    weld: CutWeld, survey: Callable[[int], Survey], thickness: float
) -> tuple[CutWeld, list[int], list[str]]:
    """The weld with only the sections that show all of its toes; those toes; and the warnings."""
    surveys, left_out = {}, dict(weld.left_out)
    for number in weld.sections:
        try:
            surveys[number] = survey(number)
        except ValueError as error:
            left_out[number] = str(error)
    toes = toes_of_weld(surveys) if surveys else []
    left_out |= lost_toes(surveys, toes, weld.positions, thickness)
    kept = {number: points for number, points in weld.sections.items() if number not in left_out}
    weld = replace(weld, sections=kept, left_out=dict(sorted(left_out.items())))
    if not kept:
        middle = (len(weld.positions) + 1) // 2
        raise ValueError(
            f"none of its {len(left_out)} sections can be read. At {weld.positions[middle]:g} mm, "
            f"{left_out[middle]}"
        )
    warnings = [*weld.pose.doubts, *_left_out(weld)]
    turn = sharpest_turn({number: surveys[number] for number in kept}, toes, weld.positions)
    if turn > _CROOKED:
        warnings.append(
            f"Part of the weld runs at {math.degrees(turn):.0f}° to its mean direction. Sections "
            "there are cut aslant, which flattens the toe and makes Mk too low: crop the scan "
            "into straighter lengths."
        )
    return weld, toes, warnings


def cut_notes(weld: CutWeld, name: str) -> list[str]:
    pose, count = weld.pose, len(weld.positions)
    slab = f", each from {weld.slab:.2g} mm of weld" if weld.slab > 0.01 else ""
    cut = f"{count} sections, {weld.pitch:.3g} mm apart{slab}" if count > 1 else "one section"
    back = " The plate's other face and its edges were left out." if pose.has_back else ""
    return [
        f"{name} was cut into {cut}. From the point {as_text(weld.origin)} mm of the file, x runs "
        f"along {as_text(pose.across)}, position along {as_text(pose.along)} and height along "
        f"{as_text(pose.up)}.{back}"
    ]


def _left_out(weld: CutWeld) -> Iterator[str]:
    by_reason: dict[str, list[int]] = {}
    for number, reason in weld.left_out.items():
        by_reason.setdefault(reason, []).append(number)
    for reason, numbers in by_reason.items():
        yield f"Left out {_named(numbers, weld.positions)}: {reason}."
    if len(weld.left_out) > len(weld.positions) / 4:
        yield (
            f"Only {len(weld.sections)} of {len(weld.positions)} sections were read, so the weld's "
            "worst place may well be among the others."
        )


def _named(numbers: list[int], positions: Mapping[int, float]) -> str:
    names = [f"{number} (at {positions[number]:g} mm)" for number in numbers[:_MOST_NAMED]]
    names += map(str, numbers[_MOST_NAMED:])
    return f"section{'s' if names[1:] else ''} {', '.join(names)}"
