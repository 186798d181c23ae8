"""Rows as the sheets of an .xlsx workbook."""

import io
from collections.abc import Iterable, Mapping

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell, WriteOnlyCell

from .cells import Row

MOST_ROWS = 1_048_575


def workbook_bytes(sheets: Mapping[str, Iterable[Row]]) -> bytes:
    """A sheet with no rows is left out."""
    book = Workbook(write_only=True)
    for name, content in sheets.items():
        if not (rows := list(content)):
            continue
        if len(rows) > MOST_ROWS:
            raise ValueError(
                f"{len(rows):,} rows are more than a sheet holds: choose a joint with --set"
            )
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        header: Row = {name: name for name in rows[0]}
        for row in (header, *rows):
            cells: list[Cell | float | None] = []
            for value in row.values():
                if isinstance(value, str):
                    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("?", value))
                    cell.data_type = "s"  # or text that starts with = would be a formula
                    cells.append(cell)
                else:
                    cells.append(value)
            sheet.append(cells)
    content_bytes = io.BytesIO()
    book.save(content_bytes)
    return content_bytes.getvalue()
