"""One look for every figure. Nothing here touches pyplot, so nothing is global."""

import io
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

INK, GREY, STEEL, CRACK = "#1f2933", "#7b8794", "#dde3ea", "#c62828"
COLOURS = ("#0b6fa4", "#d9730d", "#2e8b57", "#8e44ad", "#6d4c41", "#c2185b")
LOAD_COLOURS = dict(zip(("membrane", "bending", "three_point"), COLOURS, strict=False))

_WIDTH = 10.0  # inches
_MARGINS = {"left": 0.7, "right": 0.2, "top": 0.35, "bottom": 0.55}


def panels(columns: int = 1, rows: int = 1, height: float = 3.8, **grid: Any) -> list[Axes]:
    """Margins are fixed, since a layout engine would draw everything twice."""
    figure = Figure(figsize=(_WIDTH, height), dpi=130)
    FigureCanvasAgg(figure)  # or a renderer is made afresh for each label that is measured
    layout = {
        "left": _MARGINS["left"] / _WIDTH,
        "right": 1 - _MARGINS["right"] / _WIDTH,
        "top": 1 - _MARGINS["top"] / height,
        "bottom": _MARGINS["bottom"] / height,
        "wspace": 0.1 + 0.06 * columns,
        "hspace": 0.4,
    }
    axes = list(figure.subplots(rows, columns, squeeze=False, gridspec_kw=layout | grid).flat)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.tick_params(which="both", labelsize=9, color=GREY)
    return axes


def label(panel: Axes, x: str, y: str, title: str = "", *, log: str = "") -> None:
    """`log` names the logarithmic axes: "x", "y" or "xy"."""
    panel.set_xlabel(x)
    panel.set_ylabel(y)
    panel.set_title(title, loc="left", fontsize=10.5, y=1.0, parse_math=False)
    for name, axis, limits in (
        ("x", panel.xaxis, panel.get_xlim),
        ("y", panel.yaxis, panel.get_ylim),
    ):
        if name in log:
            panel.set(**{f"{name}scale": "log"})
            low, high = limits()
            plain = FuncFormatter(_short_number)
            axis.set_major_formatter(plain)
            steps = (1.5, 2, 3, 4, 5, 7) if high / low < 6 else (2, 3, 5)
            axis.set_minor_locator(LogLocator(subs=steps) if high / low < 40 else NullLocator())
            axis.set_minor_formatter(plain)
    panel.grid(alpha=0.25, linewidth=0.6)
    panel.set_axisbelow(True)


def _short_number(value: float, _: int) -> str:
    if 0.001 <= value < 10_000:
        return f"{value:g}"
    digits, power = f"{value:.2e}".split("e")
    return f"{float(digits):g}e{int(power)}"


def legend(panel: Axes, **options: Any) -> None:
    panel.legend(**{"frameon": False, "fontsize": 8.5} | options)


def png(panel: Axes) -> bytes:
    """The whole figure that holds `panel`."""
    image = io.BytesIO()
    assert isinstance(panel.figure, Figure)
    quickly = {"compress_level": 1}
    panel.figure.savefig(image, format="png", metadata={"Software": None}, pil_kwargs=quickly)
    return image.getvalue()
