"""Rows of cells, and their text as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import TypeAlias

Row: TypeAlias = Mapping[str, float | str | None]


def csv_text(rows: Iterable[Row]) -> str:
    """Empty if there are no rows."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for count, row in enumerate(rows):
        if not count:
            writer.writerow(row)
        writer.writerow(map(_cell, row.values()))
    return text.getvalue()


def figures(value: float, digits: int = 8) -> float:
    return float(f"{value:.{digits}g}")


def _cell(value: float | str | None) -> str:
    if isinstance(value, str):  # a spreadsheet must not take a user's text for a formula
        return f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
    return "" if value is None else f"{value:.12g}"
