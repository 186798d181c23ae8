"""Collect the numbers of each column, and settle the decimal mark from all of them."""

import re
from array import array
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .numbers import (
    MAYBE_GROUPED,
    DecimalMark,
    find_stray_zero,
    quoted,
    to_number,
    to_numbers,
    why_not_a_number,
)

_MARKS: tuple[DecimalMark, ...] = (".", ",")
_MARK_NAMES = {".": "point", ",": "comma"}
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

    def extend(self, lines: NDArray[np.int_], joined: str) -> int | None:
        """Add cells, one a line. Returns the index of the column's first cell that is no number."""
        if self.fault:
            return None
        values = to_numbers(joined)
        if values is None:
            cells = joined.split("\n")
            parsed = list(map(to_number, cells))
            if None in parsed:
                index = parsed.index(None)
                self.fault = Fault(int(lines[index]), why_not_a_number(cells[index].strip()))
                self.values = array("d")
                # Numbers among empty cells still show which decimal mark the table uses.
                numbers = zip(cells, parsed, strict=True)
                kept = ("" if value is None else cell for cell, value in numbers)
                self._observe(lines, "\n".join(kept))
                return index
            values = np.array(parsed, dtype=np.float64)
        self.values.frombytes(values.tobytes())
        self._observe(lines, joined)
        return None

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


def settle_decimal_mark(
    columns: list[Column], chosen: DecimalMark | None, delimiter: str | None, is_text: bool
) -> DecimalMark | None:
    """The table's decimal mark, or None if nothing shows it. Faults the columns that disagree."""
    proofs = [
        (bool(column.fault), cell, mark)
        for column in columns
        for mark, cell in column.certain.items()
    ]
    if chosen:
        mark, because = chosen, f'decimal = "{chosen}" is set'
    elif proofs:
        _, proof, mark = min(proofs)
        because = f"{quoted(proof.text)} on line {proof.line} has a decimal {_MARK_NAMES[mark]}"
    else:
        for column in columns:
            _fault_if_ambiguous(column, delimiter, is_text)
        return None
    other: DecimalMark = "," if mark == "." else "."
    for column in columns:
        if cell := column.first_with.get(other):
            cure = "Use one decimal mark throughout, and no thousands separators."
            _fault(column, cell, f"has a {_MARK_NAMES[other]}, but {because}. {cure}")
    return mark


def parse_with_mark(text: str, mark: DecimalMark | None, *, trust_point: bool) -> float | None:
    """One cell's value under the mark that `settle_decimal_mark` found."""
    text = text.strip()
    if mark is not None:
        return None if ("," if mark == "." else ".") in text else to_number(text)
    is_ambiguous = MAYBE_GROUPED.fullmatch(text) and ("," in text or not trust_point)
    return None if is_ambiguous else to_number(text)


def why_unparsed(text: str, mark: DecimalMark | None) -> str:
    """The fault of a cell that `parse_with_mark` turned down, and its cure."""
    if to_number(text) is None:
        return why_not_a_number(text)
    if mark:
        return f"{quoted(text)} does not have the table's decimal {_MARK_NAMES[mark]}. Correct it."
    return f"{quoted(text)} {_either_way(',' if ',' in text else '.')}"


def _either_way(mark: DecimalMark) -> str:
    return (
        f"may have a decimal {_MARK_NAMES[mark]} or a thousands separator. "
        f'Set decimal = "{mark}", or save the file without thousands separators.'
    )


def _fault_if_ambiguous(column: Column, delimiter: str | None, is_text: bool) -> None:
    # Semicolons come from the countries that write a thousand as 1.000, and a program that
    # prints three decimals does not print 500 beside 1.000.
    mixes_styles = is_text and delimiter != "," and column.has_whole_numbers
    doubts_point = delimiter == ";" or mixes_styles
    for mark, cell in column.first_with.items():
        if mark == "," or doubts_point:
            _fault(column, cell, _either_way(mark))


def _fault(column: Column, cell: Cell, reason: str) -> None:
    if column.fault is None or cell.line < column.fault.line:
        column.fault = Fault(cell.line, f"{quoted(cell.text)} {reason}")
