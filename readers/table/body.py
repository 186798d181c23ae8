"""The shape of a table's data rows, and how the rows above them compare with it."""

import re
from collections import Counter

from ...errors import InputError
from .delimiter import SPACES
from .names import spaced_headings
from .numbers import is_meant_as_number, is_number, quoted
from .rows import HEAD_LINES, MAX_COLUMNS, Row, Source

_SETTING = re.compile(r"[^\W\d][^=:,;\t]*(?:=|:(?!\d))")
_ASSIGNMENT = re.compile(r"\w+\s*=\s*\S+")
_WORD_AND_DECIMAL = re.compile(r"[^\d\s_]+ ?\d+[.,]\d+")


def is_setting(row: Row) -> bool:
    """True for titles such as `kt = 2.8` and `Operator: JS`."""
    return bool(_SETTING.match(row.text.strip(' "')))


def _may_be_a_value(cell: str) -> bool:
    return is_meant_as_number(cell) or bool(_WORD_AND_DECIMAL.fullmatch(cell))


class Body:
    """The shape that most data rows have, by which the rows above them are judged."""

    def __init__(self, source: Source, rows: list[Row]) -> None:
        self.source = source
        numeric = [row for row in rows if any(map(is_number, row.cells))]
        # With no sound number at all, the columns will say what is wrong with theirs.
        self._holds_value = is_number if numeric else is_meant_as_number
        numeric = numeric or [row for row in rows if any(map(is_meant_as_number, row.cells))]
        if not numeric:
            found = f"its last line is {quoted(rows[-1].text)}" if rows else "it is empty"
            if len(rows) > HEAD_LINES // 2:
                found = f"it begins with {quoted(rows[0].text)}"
            raise InputError(
                f"{source.path}: the table has no rows of numbers ({found}). Give a file with "
                "numbers in columns, separated by commas, semicolons, tabs or spaces."
            )
        # Titles can hold numbers too, so only the later rows have a vote.
        later = numeric[(len(numeric) - 1) // 2 :][-50:]
        votes, overall = (Counter(row.filled_width for row in group) for group in (later, rows))
        self.width = max(votes, key=lambda width: (votes[width], overall[width]))
        typical = [row for row in later if row.filled_width == self.width]
        self.padded_width = max(len(row.cells) for row in typical)
        if self.width > MAX_COLUMNS:
            raise InputError(
                f"{source.place(typical[0].line)}: {self.width:,} columns, and the limit is "
                f"{MAX_COLUMNS:,}. Write the values down a column, one row a line."
            )
        self.number_columns = [
            column
            for column in range(self.width)
            if 2 * sum(self._holds_value(row.cells[column]) for row in typical) >= len(typical)
        ]
        self.first_sound_line = next(filter(self._is_sound, numeric), typical[0]).line

    def fits(self, row: Row) -> bool:
        return row.filled_width <= self.width <= len(row.cells)

    def resembles(self, row: Row) -> bool:
        """True if the row may be a data row with a mistake in it."""
        if is_setting(row):
            return False
        if self.fits(row) and any(map(_may_be_a_value, self._number_cells(row.cells))):
            return True
        words = re.findall(r"[^\s,;]+", row.text) or [""]
        mostly_numbers = 2 * sum(map(is_number, words)) >= len(words)
        return is_meant_as_number(words[0]) or mostly_numbers

    def headings(self, row: Row) -> Row | None:
        """The row with one heading for each column, if it can be read so."""
        if self.source.delimiter == SPACES:
            ways = spaced_headings(row.text)
        else:
            ways = [row.cells[: max(row.filled_width, self.width)]]
        for cells in ways:
            if self.width <= len(cells) <= self.padded_width:
                return row._replace(cells=cells)
        return None

    def names(self, row: Row) -> Row | None:
        """As `headings`, if there are words where the data rows have numbers."""
        headings = self.headings(row)
        if headings is None or (self.width == 1 and _ASSIGNMENT.fullmatch(row.text.strip())):
            return None
        cells = self._number_cells(headings.cells)
        words = [cell for cell in cells if cell and not _may_be_a_value(cell)]
        # A title in a spreadsheet is padded with empty cells. An index column has no name.
        is_padded = not headings.cells[self.width - 1] and sum(map(bool, headings.cells)) == 1
        return None if not words or is_padded or any(map(is_number, cells)) else headings

    def has_word_for_number(self, row: Row) -> bool:
        cells = self._number_cells(row.cells) if self.fits(row) else []
        return any(cell and not _may_be_a_value(cell) for cell in cells)

    def _number_cells(self, cells: list[str]) -> list[str]:
        return [cells[column] for column in self.number_columns or range(self.width)]

    def _is_sound(self, row: Row) -> bool:
        if len(row.cells) < self.width:
            return False
        return all(map(self._holds_value, self._number_cells(row.cells)))
