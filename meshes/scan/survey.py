"""Everything that is read from one scanned section, and the outline that is made of it."""

import math
from dataclasses import dataclass

import numpy as np

from ..curves import Arc, Curve, Points, Spline, trace
from ..outline import OVERHANG, Outline, flat_underside, mirrored_underside, right_half
from .alignment import Alignment, alignment
from .points import CleanScan, place, refuse_crossing, steadied
from .smoothing import smooth, smoothing_length, stations
from .toe_fit import FittedToe
from .toes import ScannedToe, find_toes

_PLATE_KEPT = 1.0  # T beyond each toe; further out, the plate is taken as flat
_FEWEST_PAST_TOE = 6
_AT_CROWN = math.radians(2)
_LEVEL_END = math.radians(15)


@dataclass(frozen=True)
class Survey:
    scan: CleanScan
    toes: tuple[ScannedToe, ...]
    cracked: ScannedToe
    smoothing: float
    outline: Outline
    footprint: float
    added_top: float | None
    """The width of flat top between a half scan and its mirror image; None for a whole scan."""
    alignment: Alignment | None
    """Of the two plates, if the scan shows both."""

    @property
    def ends_short_of_crown(self) -> bool:
        """Whether a parabola through the weld's last half is surely still rising at its end."""
        fit = self.cracked.fit
        last = fit.points[fit.s > fit.s.max() / 2]
        solver = np.linalg.pinv(np.vander(last.real - fit.points[-1].real, 3))[1]
        slope = solver @ last.imag - 2 * np.linalg.norm(solver) * self.scan.noise
        return bool(slope > _AT_CROWN)


def survey(
    points: tuple[complex, ...],
    thickness: float,
    *,
    toe: float | None,
    toe_position: float | None,
    smoothing: float | None,
    attachment: float | None,
    sides: int,
) -> Survey:
    scan, toes = find_toes(points, thickness)
    cracked = _choose(toes, toe, toe_position, thickness)
    _refuse_bare_flank(cracked, scan)
    fit = cracked.fit
    mouth = 0.0 if toe_position is None else _distance_of(toe_position, cracked, scan.noise)
    if smoothing is None:
        smoothing = smoothing_length(fit, scan.noise, mouth, thickness)

    other = next((each for each in toes if each is not cracked), None)
    if other is None:
        end, added_top = _mirror_rule(fit, scan.noise, attachment, thickness)
    elif attachment is not None:
        raise ValueError("attachment completes a scan with one toe, but this has two: remove it")
    else:
        far_toe = complex(cracked.frame.to_level(np.array(other.position)))
        beyond = fit.s[np.argmin(np.abs(fit.points - far_toe))] + _PLATE_KEPT * thickness
        end, added_top = min(fit.s.max(), beyond), None
    start = max(fit.s.min(), min(mouth, 0) - _PLATE_KEPT * thickness)
    if not start + 0.01 * thickness < mouth < end - 0.01 * thickness:
        raise ValueError(
            f"the profile is too short: it ends at the crack, near {place(cracked.position)}"
        )

    s = stations(fit, (start, end), smoothing, mouth, thickness)
    surface = smooth(fit, s, smoothing, mouth, thickness)
    split = int(np.searchsorted(s, mouth))
    before, after = _chains(surface / thickness, split, added_top and added_top / thickness)
    _check_surface(before, after, cracked, thickness)

    width = max(fit.radius, 5 * smoothing, 0.02 * thickness)
    zone = np.interp([mouth - width, mouth + fit.radius * fit.angle + width], s, surface.real)
    is_sharp = not fit.radius and mouth == 0
    outline = Outline(
        before,
        after,
        (flat_underside if sides == 1 else mirrored_underside)(before + after),
        (zone[0] / thickness, zone[1] / thickness),
        0.0 if is_sharp else max(fit.radius / thickness, 0.002),
    )
    far_x = (
        2 * surface[-1].real + (added_top or 0) - fit.position.real
        if other is None
        else far_toe.real
    )
    footprint, plates = far_x - fit.position.real, alignment(scan, toes, thickness)
    return Survey(scan, toes, cracked, smoothing, outline, footprint, added_top, plates)


def _refuse_bare_flank(toe: ScannedToe, scan: CleanScan) -> None:
    """With so few points, not even the angle's error can be told."""
    count = np.isin(toe.fit.points[toe.fit.s > 0], toe.frame.to_level(scan.points)).sum()
    if count < _FEWEST_PAST_TOE and not toe.fit.is_angle_fixed:
        raise ValueError(
            f"too few points lie on the flank to fix the toe's angle: {count}, beyond "
            f"{place(toe.position)}. Scan more of the weld, or at a finer pitch"
        )


def _choose(
    toes: tuple[ScannedToe, ...], number: float | None, position: float | None, thickness: float
) -> ScannedToe:
    if position is not None:
        return min(toes, key=lambda toe: abs(toe.position.real - position))
    if number is None:

        def severity(toe: ScannedToe) -> float:
            """Of the form of Niu and Glinka's Kt, as a crack T/100 deep feels it."""
            fit, blunted = toe.fit, toe.fit.radius / thickness + 0.04
            estimate = fit.angle**0.572 / blunted**0.469 + 50 * fit.undercut / thickness
            return round(float(estimate), 2)

        return max(toes, key=severity)
    for toe in toes:
        if toe.number == number:
            return toe
    raise ValueError(f"the profile shows only toe {toes[0].number}, at {place(toes[0].position)}")


def _distance_of(x: float, toe: ScannedToe, noise: float) -> float:
    """Along the surface from the toe, of the point at the scan's own x."""
    scan_x = toe.frame.to_scan(steadied(toe.fit.points, noise)).real
    crossings = np.flatnonzero((scan_x[:-1] - x) * (scan_x[1:] - x) <= 0)
    if not len(crossings):
        raise ValueError(
            f"toe_position is at {x:g} mm, but the profile runs from x = {scan_x.min():.5g} to "
            f"{scan_x.max():.5g} mm"
        )
    i = crossings[0]
    share = (x - scan_x[i]) / ((scan_x[i + 1] - scan_x[i]) or 1.0)
    s = float(toe.fit.s[i] + share * (toe.fit.s[i + 1] - toe.fit.s[i]))
    # A fitted sharp corner must be at the mouth or clear of it: a spline cannot turn it.
    return 0.0 if not toe.fit.radius and abs(s) < np.abs(np.diff(toe.fit.s))[i] else s


def _mirror_rule(
    fit: FittedToe, noise: float, attachment: float | None, thickness: float
) -> tuple[float, float]:
    """Where a scan with one toe is cut and mirrored, and the flat top that is put between."""
    steady = steadied(fit.points, noise)
    heights, end = np.where(fit.s > 0, steady.imag, 0), float(fit.s.max())
    if heights.max() - heights[-1] > max(0.1 * heights.max(), 4 * noise):  # it is past the crown
        crown = fit.s[heights > heights.max() - max(0.005 * heights.max(), 2 * noise)]
        return float(crown.min() + crown.max()) / 2, attachment or 0.0
    last_stretch = steady[-1] - np.interp(end - max(0.05 * end, 20 * noise), fit.s, steady)
    still_rising = np.angle(last_stretch) > _LEVEL_END
    return end, attachment or (thickness if still_rising else 0.0)


def _chains(
    surface: Points, split: int, added_top: float | None
) -> tuple[tuple[Curve, ...], tuple[Curve, ...]]:
    """The top surface before and after the mouth, run out to level plate at both ends."""

    def run_out(edge: complex) -> tuple[Curve, ...]:
        level = complex(edge.real - 1)
        return Arc(level - (OVERHANG - 1), level), Arc(level, edge)

    first, last = complex(surface[0]), complex(surface[-1])
    before = (*run_out(first), Spline(tuple(surface[: split + 1].tolist())))
    after: tuple[Curve, ...] = (Spline(tuple(surface[split:].tolist())),)
    if added_top is None:
        return before, after + right_half(run_out(last), last.real)
    top = (Arc(last, last + added_top),) if added_top else ()
    return before, after + top + right_half(before + after, last.real + added_top / 2)


def _check_surface(
    before: tuple[Curve, ...], after: tuple[Curve, ...], toe: ScannedToe, thickness: float
) -> None:
    surface = trace(before + after)
    in_scan = toe.frame.to_scan(surface * thickness)
    refuse_crossing(in_scan)
    if surface.imag.min() < -0.25:
        raise ValueError(
            f"the profile dips by over T/4, at {place(in_scan[surface.imag.argmin()])}"
        )
    offsets = surface - after[0].start
    in_the_way = (np.abs(offsets.real) < -offsets.imag * math.tan(math.radians(40))) & (
        np.abs(offsets) > 1e-9
    )
    if in_the_way.any():
        raise ValueError(
            f"the surface falls too steeply from the crack, at {place(in_scan[in_the_way][0])}: "
            "move toe_position to the bottom of the notch"
        )
