"""Which of a drawing's lines are welded faces. docs/drawings.md gives the order of trust."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...meshes.curves import Points
from .chains import chains, figures, is_held, routes, shape
from .looks import Look, has_open_arm, is_square, is_steep, look, sequel, upright, without_sides
from .outlines import Section, sections_in
from .strokes import Stroke

_GAP = 1 / 200  # T
_SAME_THICKNESS = 0.02
_MOST_POLYLINES_TO_JOIN = 50
_NAME_THE_LAYER = 'Delete the others, or name the weld\'s layer: layer = "..."'


@dataclass
class Faces:
    lines: dict[int, Points]
    """By section number."""
    notes: list[str] = field(default_factory=list)
    sides: int | None = None
    """2 where every section's underside mirrors its face."""

    def add(self, number: int, line: Points, thickness: float) -> None:
        if is_steep(line) and look(line, thickness) is Look.WHOLE:
            line = upright(line)
            self.notes.append(f"Section {number} is turned level, so x runs along its plate.")
        self.lines[number] = line


def find_faces(strokes: Sequence[Stroke], thicknesses: Sequence[float]) -> Faces:
    search = _Search(strokes, thicknesses, [s for s in strokes if not s.is_auxiliary])
    faces = search.plain_faces()
    if faces is None and any(stroke.is_auxiliary for stroke in strokes):
        faces = _Search(strokes, thicknesses, strokes).plain_faces()
    return faces or search.last_resort()


class _Search:
    def __init__(
        self, strokes: Sequence[Stroke], thicknesses: Sequence[float], trusted: Sequence[Stroke]
    ) -> None:
        self.thicknesses, self.thickness = thicknesses, min(thicknesses)
        self.gap = _GAP * self.thickness
        self.polylines = {s.number: s.points for s in strokes if s.number}
        self.looks = {n: look(line, self.thickness) for n, line in self.polylines.items()}
        self.welds = [s for s in trusted if s.number and self.looks[s.number] >= Look.PART]
        self.has_own_sections = len(self.welds) > _MOST_POLYLINES_TO_JOIN or any(
            self.looks[s.number or 0] is Look.WHOLE for s in self.welds
        )
        if self.has_own_sections:
            apart = {s.number for s in self.welds[1:]}
        else:
            apart = {s.number for s in self.welds if self._stands_free(s, trusted)}
        self.pieces = [s.points for s in trusted if s.number not in apart]
        self.chains = chains(self.pieces, self.gap)
        self.figures = figures(self.chains, self.gap)
        self.open = [without_sides(line) for line in self.chains if line[0] != line[-1]]

    def _stands_free(self, stroke: Stroke, strokes: Sequence[Stroke]) -> bool:
        """Half a weld, unless other lines continue it or hold it at both ends."""
        others = [each.points for each in strokes if each is not stroke]
        return not sequel(stroke.points, others, self.thickness) and not is_held(
            stroke.points, others, self.gap
        )

    def plain_faces(self) -> Faces | None:
        if self.has_own_sections:
            return self._polylines_beside_the_rest()
        outlines = self._outlines()
        fitting = [each for each in outlines if self._fits(each)]
        misfits = [each for each in outlines if not self._fits(each)]
        near = [each for each in misfits if 1 / 3 < each.thickness / self.thickness < 3]
        if fitting:
            faces = _from_outlines(fitting)
            faces.notes += [f"{self._misfit(each)}, so it is not used." for each in near]
            return faces
        whole = self._that_look(Look.WHOLE, self.open)
        if not whole and near and all(abs(s.axis.imag) > abs(s.axis.real) for s in near):
            # An attachment is closed too, where the plate's line runs on beneath it.
            level = [way for way in self._only_route() if not is_steep(way)]
            if level:
                return _from_chains(level, self.thickness)
        self._refuse_misfits(self._outlines_of(whole, misfits) if whole else near)
        if whole := whole or self._only_route():
            return _from_chains(whole, self.thickness)
        if any(not sequel(s.points, self.pieces, self.thickness) for s in self.welds):
            return self._from_polylines(Look.PART)
        self._refuse_misfits(misfits)
        if parts := self._that_look(Look.PART, self.open):
            return self._only_part(parts)
        return None

    def last_resort(self) -> Faces:
        """The scan's own checks then say what is wrong with it, if anything is."""
        if marks := self._that_look(Look.MARK, self.open):
            alone = [n for n, each in self.looks.items() if each is Look.MARK]
            if any(not sequel(self.polylines[n], self.pieces, self.thickness) for n in alone):
                return self._from_polylines(Look.MARK)
            return self._only_part(marks)
        self._refuse_gaps(self.open)
        raise ValueError(
            "none of its lines is a plate with a weld on it. Draw the welded face as curves that "
            "meet end to end, or the whole section as a closed outline"
        )

    def _that_look(self, wanted: Look, lines: Sequence[Points]) -> list[Points]:
        return [line for line in lines if look(line, self.thickness) is wanted]

    def _fits(self, section: Section) -> bool:
        return any(abs(each / section.thickness - 1) < _SAME_THICKNESS for each in self.thicknesses)

    def _outlines(self) -> list[Section]:
        found = [each for figure in self.figures for each in sections_in(figure, self.gap)]
        for line, *others in self.figures:
            if not others and has_open_arm(line, self.thickness):
                closed = sections_in([np.append(line, line[0])], self.gap)
                found += [each for each in closed if each.regions == 1]
        return found

    def _outlines_of(self, lines: Sequence[Points], outlines: Sequence[Section]) -> list[Section]:
        return [s for s in outlines if any(self._lies_on(line, s.upper) for line in lines)]

    def _misfit(self, section: Section) -> str:
        given = ", ".join(f"{each:g}" for each in self.thicknesses)
        return (
            f"The section {_span(section.upper)} is drawn {section.thickness:.4g} mm thick, "
            f"but thickness = {given}"
        )

    def _refuse_misfits(self, misfits: Sequence[Section]) -> None:
        if misfits:
            largest = max(misfits, key=lambda each: each.thickness)
            raise ValueError(
                f"t{self._misfit(largest)[1:]}. Correct thickness, or the drawing's unit or scale"
            )

    def _only_route(self) -> list[Points]:
        """A face that other lines touch."""
        found: list[Points] = []
        ways = [without_sides(way) for each in self.figures for way in routes(each, self.gap)]
        for way in sorted(self._that_look(Look.WHOLE, ways), key=lambda way: -shape(way).length):
            if not any(self._lies_on(way, longer) for longer in found):
                found.append(way)
        found = [way for way in found if not any(self._starts_below(way, top) for top in found)]
        if found[1:]:
            raise ValueError(
                f"its lines branch, and {len(found)} ways through them could be the welded face: "
                f"{'; '.join(map(_span, found[:3]))}. {_NAME_THE_LAYER}"
            )
        return found

    def _starts_below(self, way: Points, other: Points) -> bool:
        """As does the way from the plate's underside, up the fusion lines and over the cap."""
        depth = (other[[0, -1]] - way[[0, -1]]).imag.min()
        return bool(depth > self.thickness / 2 and shape(way).intersects(shape(other)))

    def _lies_on(self, line: Points, other: Points) -> bool:
        return bool(shape(other).buffer(2 * self.gap).covers(shape(line)))

    def _only_part(self, parts: Sequence[Points]) -> Faces:
        """Half a weld is a section only where it cannot be a piece of a broken one."""
        self._refuse_gaps(parts)
        if parts[1:]:
            raise ValueError(
                f"its curves make {len(parts)} separate lines, and none is a whole weld: "
                f"{'; '.join(map(_span, parts[:3]))}. Join those of the weld. {_NAME_THE_LAYER}"
            )
        return _from_chains(parts, self.thickness)

    def _refuse_gaps(self, lines: Sequence[Points]) -> None:
        for line in lines[:_MOST_POLYLINES_TO_JOIN]:
            if found := sequel(line, self.open, self.thickness):
                place, gap = found
                raise ValueError(
                    f"its curves have a gap or an overlap of {gap:.3g} mm at x = {place.real:.5g} "
                    f"mm. Make them meet: only gaps up to {self.gap:.3g} mm, or T/200, are shut"
                    if gap > self.gap
                    else f"its lines branch at x = {place.real:.5g} mm. {_NAME_THE_LAYER}"
                )

    def _from_polylines(self, least: Look) -> Faces:
        used = {n: line for n, line in self.polylines.items() if self.looks[n] >= least}
        faces = Faces({})
        for number, line in used.items():
            faces.add(number, line, self.thickness)
        if others := [str(n) for n in self.polylines if n not in used]:
            faces.notes.append(
                f"Open polylines that look like no welded face are not used: {', '.join(others)}."
            )
        return faces

    def _polylines_beside_the_rest(self) -> Faces:
        faces = self._from_polylines(Look.PART)
        first = self.welds[0].points
        outlines = self._outlines()
        rest = [each.upper for each in outlines if self._fits(each)]
        rest += self._that_look(Look.WHOLE, self.open)
        self._refuse_misfits([s for s in self._outlines_of([first], outlines) if not self._fits(s)])
        faces.notes += [
            f"The lines {_span(line)} look like another weld, but only open polylines are used "
            "where there are any. Name its layer to use it."
            for line in rest
            if not self._lies_on(first, line)
        ]
        return faces


def _span(line: Points) -> str:
    first, last = np.round([line.real.min(), line.real.max()], 3) + 0
    return f"from x = {first:.9g} to {last:.9g} mm"


def _from_chains(lines: Sequence[Points], thickness: float) -> Faces:
    faces = Faces({})
    for number, line in enumerate(lines, 1):
        faces.notes.append(f"Section {number} is the line {_span(line)}.")
        faces.add(number, line, thickness)
    return faces


def _from_outlines(sections: Sequence[Section]) -> Faces:
    faces = Faces({}, sides=2 if all(each.is_symmetric for each in sections) else None)
    for number, section in enumerate(sorted(sections, key=lambda each: each.upper[0].real), 1):
        if section.crossing is not None:
            raise ValueError(
                f"lines cross at x = {section.crossing.real:.5g} mm, so it is not plain which of "
                f"them bound the metal. {_NAME_THE_LAYER}"
            )
        face, *other = section.welded_faces
        if section.regions > 1 and is_square(face / (face[1] - face[0])):
            raise ValueError(
                f"the plates {_span(face)} meet with no weld between them. A hatch or a weld "
                "symbol gives no shape: draw the weld's face"
            )
        faces.lines[number] = face
        faces.notes.append(
            f"Section {number} is the welded face, {_span(face)}, of an outline whose plate is "
            f"{section.thickness:.4g} mm thick."
        )
        if section.regions > 1:
            faces.notes.append(
                f"Its {section.regions} regions are taken as one body, fused throughout."
            )
        if faces.sides:
            faces.notes.append("Its two faces are mirror images, so sides is 2 by default.")
        elif other:
            faces.notes.append(
                "Its other face is not flat, but is taken as flat, or with sides = 2 as the mirror "
                "image of this one. flip = true solves the other face."
            )
    return faces
