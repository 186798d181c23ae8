"""Joints for a life that comes from a saved calibration, the atlas or the user's own Y."""

from collections.abc import Mapping
from itertools import product
from math import isclose
from typing import Any

from ..atlas import from_atlas
from ..calibration.surface import Calibration
from ..calibration.sweep import vary
from ..life.geometry import GeometryFactors
from .joint import JOINT_TYPES, as_numbers, parse_joint
from .sections import refuse_unknown_keys

_UNSET: dict[str, float | str] = {
    "radius": 0.0,
    "groove_depth": 0.0,
    "convexity": 0.0,
    "root": 0.0,
    "origin": "toe",
}


def joints_on_surface(saved: Calibration, table: Mapping[str, Any]) -> list[dict[str, float]]:
    """The swept keys of each joint that [joint] asks for. A key left out takes every grid value."""
    chosen = {axis.name: list(axis.values) for axis in saved.axes}
    fixed = _UNSET | dict(saved.joint)
    refuse_unknown_keys(table, [*dict.fromkeys([*saved.joint, *chosen, *_keys_of(saved)])])
    for key, value in table.items():
        if key in chosen:
            chosen[key] = as_numbers(key, value)
        elif not _same(key, value, fixed.get(key)):
            was = f"{key} = {fixed[key]!r}" if key in fixed else f"no {key}"
            raise ValueError(
                f"{key} = {value!r}, but the table was made with {was}. Remove the key, or "
                "remove `table` to calibrate this joint afresh"
            )
    for axis in saved.axes:
        axis.locate(chosen[axis.name])
    return [dict(zip(chosen, values, strict=True)) for values in product(*chosen.values())]


def joints_in_atlas(table: Mapping[str, Any]) -> list[tuple[dict[str, float], GeometryFactors]]:
    joint, swept = parse_joint(table)
    grid = (dict(zip(swept, values, strict=True)) for values in product(*swept.values()))
    return [(keys, from_atlas(vary(joint, keys))) for keys in grid]


def thicknesses(table: Mapping[str, Any]) -> list[float]:
    """A table of Y says nothing of the joint, so [joint] gives the thickness and need not more."""
    known = dict.fromkeys(key for kind in JOINT_TYPES.values() for key in kind.__dataclass_fields__)
    refuse_unknown_keys(table, known)
    if "thickness" not in table:
        raise ValueError("thickness is missing: it turns the table's a_over_t into mm")
    return as_numbers("thickness", table["thickness"])


def _keys_of(saved: Calibration) -> list[str]:
    kind = JOINT_TYPES.get(str(saved.joint.get("type")))
    return list(kind.__dataclass_fields__) if kind else []


def _same(key: str, given: Any, saved: float | str | None) -> bool:
    if isinstance(saved, float):
        return all(isclose(value, saved, rel_tol=1e-9) for value in as_numbers(key, given))
    return bool(given == saved)
