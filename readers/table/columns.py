"""Collect the numbers of each column, and what they show of the table's notation."""

import re
from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .numbers import (
    SURELY_GROUPED,
    DecimalMark,
    find_stray_zero,
    quoted,
    to_number,
    to_numbers,
    why_not_a_number,
    without_separators,
)

_MARKS: tuple[DecimalMark, ...] = (".", ",")
# A mark that cannot separate thousands: the opposite of MAYBE_GROUPED, for a search in bulk.
_CERTAIN = {
    mark: re.compile(
        rf"[{mark}](?:(?![0-9]{{3}}(?!\S))|(?<=[0-9]{{4}}.)|(?<![0-9].)|(?<=0.)(?<![0-9]0.))"
    )
    for mark in _MARKS
}


class Cell(NamedTuple):
    line: int
    text: str


class Fault(NamedTuple):
    line: int
    reason: str


class Column:
    """The values of a column up to its first cell that is no number. Texts are not kept."""

    def __init__(self) -> None:
        self.values = array("d")
        self.fault: Fault | None = None
        self.repaired: Cell | None = None
        self.first_with: dict[DecimalMark, Cell] = {}
        self.certain: dict[DecimalMark, Cell] = {}
        self.has_whole_numbers = False
        self.grouped: Cell | None = None
        """The first with thousands separators that can mean nothing else."""
        self.grouping: dict[DecimalMark, Cell] = {}
        self.spaced: Cell | None = None
        self.has_padded_group = False

    def extend(self, lines: NDArray[np.int_], joined: str) -> int | None:
        """Add cells, one a line. Returns the index of the column's first cell that is no number."""
        if self.fault:
            return None
        values = to_numbers(joined)
        if values is None:
            plain = self._ungrouped(lines, joined)
            values = to_numbers(plain)
            if values is None:
                return self._extend_singly(lines, joined.split("\n"))
            joined = plain
        self.values.frombytes(values.tobytes())
        self._observe(lines, joined)
        return None

    def reread(self, blocks: Iterable[str], thousands: DecimalMark) -> None:
        """Take the same cells again, now that 12,500 is known to be a whole number."""
        self.grouped = min(filter(None, (self.grouped, self.first_with[thousands])))
        self.values = array("d")
        for joined in blocks:
            cells = without_separators(joined).replace(thousands, "").split("\n")
            self.values.frombytes(np.array(list(map(to_number, cells)), np.float64).tobytes())

    def refuse(self, cell: Cell, reason: str) -> None:
        if self.fault is None or cell.line < self.fault.line:
            self.fault = Fault(cell.line, f"{quoted(cell.text)} {reason}")

    def _extend_singly(self, lines: NDArray[np.int_], cells: list[str]) -> int | None:
        parsed = [to_number(without_separators(cell)) for cell in cells]
        # Numbers among other cells, and bounds such as >2,000,000, still show the notation.
        bare = (cell.lstrip("<> ") for cell in cells)
        numbers = "\n".join(
            "" if to_number(without_separators(cell)) is None else cell for cell in bare
        )
        self._observe(lines, self._ungrouped(lines, numbers))
        if None not in parsed:
            self.values.frombytes(np.array(parsed, dtype=np.float64).tobytes())
            return None
        index = parsed.index(None)
        self.fault = Fault(int(lines[index]), why_not_a_number(cells[index].strip()))
        self.values = array("d")
        return index

    def _ungrouped(self, lines: NDArray[np.int_], joined: str) -> str:
        """The cells without the thousands separators that can mean nothing else."""
        cells = joined.split("\n")
        for index, text in enumerate(cells):
            if match := SURELY_GROUPED.fullmatch(text):
                cell, separator = Cell(int(lines[index]), text.strip()), match["separator"]
                self.grouped = self.grouped or cell
                if separator in _MARKS:
                    self.grouping.setdefault("." if separator == "." else ",", cell)
                elif separator == " ":
                    self.spaced = self.spaced or cell
                    self.has_padded_group |= " 0" in cell.text
                cells[index] = text.replace(separator, "")
        return "\n".join(cells)

    def _observe(self, lines: NDArray[np.int_], joined: str) -> None:
        def cell_at(position: int) -> Cell:
            index = joined.count("\n", 0, position)
            return Cell(int(lines[index]), joined.split("\n", index + 1)[index].strip())

        for mark in _MARKS:
            if mark in self.certain or mark not in joined:
                continue
            self.first_with.setdefault(mark, cell_at(joined.index(mark)))
            if match := _CERTAIN[mark].search(joined):
                self.certain[mark] = cell_at(match.start())
        if not self.certain and not self.has_whole_numbers:
            self.has_whole_numbers = joined.count(".") + joined.count(",") < len(lines)
        if not self.repaired and (match := find_stray_zero(joined)):
            self.repaired = cell_at(match.start())
