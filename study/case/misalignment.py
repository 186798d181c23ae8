"""The [life.misalignment] table."""

from collections.abc import Mapping
from typing import Any

from ...life.misalignment import SIZES, Misalignment
from .joint import as_numbers, combinations
from .models import build
from .sections import refuse_unknown_keys


def parse_misalignment(table: Mapping[str, Any]) -> tuple[Misalignment, dict[str, list[float]]]:
    """The first of its sweep, and the sizes that were given as lists."""
    refuse_unknown_keys(table, Misalignment.__dataclass_fields__)
    for key, value in table.items():
        if isinstance(value, list) and key not in SIZES.values():
            raise ValueError(f"{key} takes one value: only offset and angle can be swept")
    for name, key in SIZES.items():
        if isinstance(table.get(key), dict):
            raise ValueError(f"{key} takes numbers. For scatter, give {name} in [reliability]")
    sizes = {name: as_numbers(key, table[key]) for name, key in SIZES.items() if key in table}
    if not sizes:
        raise ValueError("give an offset in mm, an angle in degrees, or both")
    first = build(Misalignment, {**table, **{SIZES[name]: v[0] for name, v in sizes.items()}})
    for each in combinations(sizes):
        first.with_sizes(each)
    return first, {name: values for name, values in sizes.items() if values[1:]}
