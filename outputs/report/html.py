"""What every HTML page shares. Users' text is escaped, and pictures are embedded."""

import base64
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...calibration.execution.cache import library_versions

templates = Environment(
    loader=FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
templates.globals["versions"] = library_versions()


def embedded(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()


def brief_html(
    title: str,
    headline: Mapping[str, str],
    warnings: Sequence[str],
    notes: Sequence[str],
    drawings: Mapping[str, Callable[[], bytes]],
) -> str:
    """A summary and its pictures, which are given by their captions."""
    pictures = {caption: embedded(draw()) for caption, draw in drawings.items()}
    page = templates.get_template("page.html")
    return page.render(
        title=title, headline=headline, warnings=warnings, notes=notes, pictures=pictures
    )
