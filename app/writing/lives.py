"""life.json, and the a-N curves as rows."""

import json
from collections.abc import Iterator
from typing import Any

from ..results import JointLife, Results
from .rows import Row

LIFE_VERSION = 1


def life_text(results: Results) -> str:
    """The shortest life stands at the top level; a sweep lists every joint's under `lives`."""
    assert results.shortest is not None
    document = {"format": "weldsif-life", "version": LIFE_VERSION, **_summary(results.shortest)}
    document["warnings"] = results.warnings
    if len(results.lives) > 1:
        document["lives"] = [_summary(each) for each in results.lives]
    return json.dumps(document, indent=2, allow_nan=False, ensure_ascii=False) + "\n"


def _summary(each: JointLife) -> dict[str, Any]:
    depths = each.life.curve["depth"]
    return {
        "cycles": each.life.cycles,
        "stopped_by": each.life.stopped_by,
        "initial_depth": float(depths[0]),
        "final_depth": float(depths[-1]),
        "joint": each.swept,
    }


def life_rows(results: Results) -> Iterator[Row]:
    for each in results.lives:
        summary = _summary(each)
        yield summary.pop("joint") | summary


def growth_rows(results: Results) -> Iterator[Row]:
    for each in results.lives:
        for point in zip(*each.life.curve.values(), strict=True):
            values = (float(f"{value:.7g}") for value in point)
            yield each.swept | dict(zip(each.life.curve, values, strict=True))
