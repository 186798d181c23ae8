"""A run in a few lines, for the terminal and for the head of the report."""

import math
from collections.abc import Mapping

from .calibration.surface import Calibration
from .calibration.sweep import describe
from .meshes.profile import Profile
from .results import Results
from .scans import toe_text

STOPS = {
    "final_depth": "the final depth",
    "table_edge": "the edge of the table",
    "arrest": "arrest",
}


def headline(results: Results) -> dict[str, str]:
    lines = {} if results.calibration is None else _calibration_lines(results.calibration)
    if isinstance(results.joint, Profile):
        lines["Toe"] = toe_text(results.joint)
    if results.shortest is not None:
        life, many = results.shortest.life, len(results.lives) > 1
        start, end = life.curve["depth"][[0, -1]]
        if life.cycles is None:
            text = f"unlimited: the crack stays at {end:.4g} mm"
        else:
            text = f"{cycles_text(life.cycles)} cycles from {start:.4g} to {end:.4g} mm"
            text += f", stopped by {STOPS[life.stopped_by]}"
        where = f" ({describe(results.shortest.swept)})" if results.shortest.swept else ""
        lines["Shortest life" if many else "Life"] = text + where
    return lines


def cycles_text(cycles: float | None) -> str:
    if cycles is None:
        return "unlimited"
    return f"{float(f'{cycles:.4g}'):,.0f}" if 10 <= cycles < 1e12 else f"{cycles:.3g}"


def percent(share: float | None) -> str:
    return "not measured" if share is None else f"{100 * share:.2f} %"


def joint_text(keys: Mapping[str, float | str]) -> str:
    return ", ".join(
        f"{k} = {v}" if isinstance(v, str) else f"{k} = {v:g}" for k, v in keys.items()
    )


def sample_depths(calibration: Calibration, wanted: tuple[float, ...]) -> list[int]:
    """The indices of the table's depths that are nearest to those wanted."""
    return sorted({int(abs(calibration.a_over_t - depth).argmin()) for depth in wanted})


def _calibration_lines(calibration: Calibration) -> dict[str, str]:
    index, swept = calibration.most_severe()
    lines = {"Joint": joint_text(calibration.joint)}
    if swept:
        lines["Sweep"] = " × ".join(f"{a.name} ({len(a.values)} values)" for a in calibration.axes)
        lines["Worst joint"] = describe(swept)
    for load in calibration.loads:
        mk = calibration.mk_table(load)[index]
        lines[f"Mk, {load}"] = ", ".join(
            f"{mk[i]:.3f} at a/T = {calibration.a_over_t[i]:g}"
            for i in sample_depths(calibration, (0.01, 0.1))
        )
    kt = {load: table[index] for load, table in calibration.kt_table.items()}
    if any(math.isnan(toe) for toe, _ in kt.values()):
        lines["Kt"] = "none: a sharp toe has no finite stress"
    elif kt:
        lines["Kt at toe / peak"] = ", ".join(f"{k} {v[0]:.2f} / {v[1]:.2f}" for k, v in kt.items())
    if calibration.residual_table is not None:
        k = calibration.residual_table[index]
        lines["Residual K"] = f"from {k.min():.3g} to {k.max():.3g} MPa√m over the table's depths"
    accuracy = calibration.accuracy
    if accuracy.solution is not None:
        lines["Estimated error"] = f"{percent(accuracy.solution)} at the table's points"
        if accuracy.interpolation is not None:
            lines["Estimated error"] += f", and {percent(accuracy.interpolation)} more between them"
    return lines
