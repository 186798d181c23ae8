"""Settle from all the columns together what a point and a comma mean in a table."""

from collections.abc import Iterator
from typing import NamedTuple

from .columns import Cell, Column
from .numbers import (
    MAYBE_GROUPED,
    DecimalMark,
    quoted,
    to_number,
    why_not_a_number,
    without_separators,
)

_NAMES = {".": "point", ",": "comma"}
_OTHER: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}


class _Proof(NamedTuple):
    is_among_text: bool
    cell: Cell
    mark: DecimalMark

    def shows(self, what: str) -> str:
        return f"{quoted(self.cell.text)} on line {self.cell.line} has {what}"


class Notation:
    """`decimal` and `thousands` are the marks of cells such as 12,500; None if nothing shows it."""

    def __init__(
        self,
        columns: list[Column],
        chosen: DecimalMark | None,
        delimiter: str | None,
        is_text: bool,
    ) -> None:
        self._chosen, self._delimiter, self._is_text = chosen, delimiter, is_text
        decimals = [_Proof(bool(c.fault), c.certain[m], m) for c in columns for m in c.certain]
        groups = [_Proof(bool(c.fault), c.grouping[m], m) for c in columns for m in c.grouping]
        self._groups = {proof.mark: proof for proof in sorted(groups, reverse=True)}
        self._is_proven = bool(chosen or decimals)
        self.decimal: DecimalMark | None = chosen
        self._because = f'decimal = "{chosen}" is set'
        if not chosen and decimals:
            self.decimal = min(decimals).mark
            self._because = min(decimals).shows(f"a decimal {_NAMES[self.decimal]}")
        elif not chosen and len(self._groups) == 1:
            self.decimal = _OTHER[groups[0].mark]
            self._because = self._thousands_proof(groups[0].mark)

        other = self.decimal and _OTHER[self.decimal]
        is_also_decimal = any(p.mark == other and not p.is_among_text for p in decimals)
        is_shown = bool(chosen) or other in self._groups
        self.thousands: DecimalMark | None = other if is_shown and not is_also_decimal else None

    def check(self, column: Column) -> None:
        """Fault the column if it disagrees with the table, or can be read in two ways."""
        for cell, reason in self._objections(column):
            column.refuse(cell, reason)

    def parse(self, text: str) -> float | None:
        """One cell's value, or None if it is no number in this notation."""
        text = without_separators(text.strip())
        if MAYBE_GROUPED.fullmatch(text):
            mark = text[-4]
            if mark == self.thousands:
                return to_number(text.replace(mark, ""))
            is_doubted = not self.decimal and (mark == "," or self._delimiter == ";")
            if is_doubted or mark in self._groups:
                return None
        return None if self.decimal and _OTHER[self.decimal] in text else to_number(text)

    def why_unparsed(self, text: str) -> str:
        if to_number(without_separators(text)) is None:
            return why_not_a_number(text)
        mark: DecimalMark = "," if "," in text else "."
        reason = self._clash(mark) if self.decimal == _OTHER[mark] else _either_way(mark)
        return f"{quoted(text)} {reason}"

    def _objections(self, column: Column) -> Iterator[tuple[Cell, str]]:
        if self._chosen in column.grouping:
            yield column.grouping[self._chosen], f"has thousands separators, but {self._because}."
        if column.spaced and self._delimiter is None and not column.has_padded_group:
            yield column.spaced, "may have a thousands separator, or be two values. Correct it."
        for mark, cell in column.first_with.items():
            if mark == self.thousands:
                if mark in column.certain:
                    yield column.certain[mark], self._clash(mark)
                elif mark == "." and self._may_keep_its_point(column):
                    yield cell, _either_way(mark)
            elif self.decimal == _OTHER[mark]:
                yield cell, self._clash(mark)
            elif mark in self._groups:
                if mark in column.grouping or not (self._chosen or mark in column.certain):
                    reason = f"may have a decimal {_NAMES[mark]}, but {self._thousands_proof(mark)}"
                    yield cell, f"{reason}. Save the file without thousands separators."
            elif not self.decimal and (mark == "," or self._doubts_point(column)):
                yield cell, _either_way(mark)

    def _may_keep_its_point(self, column: Column) -> bool:
        """Sheets and comma-separated files have decimal points, whatever a column beside has.

        And among text, 1.250.000 may be the number of a part.
        """
        is_weak = "." in self._groups and self._groups["."].is_among_text
        has_points = self._delimiter == "," or not self._is_text
        return (has_points or is_weak) and not self._is_proven and "." not in column.grouping

    def _doubts_point(self, column: Column) -> bool:
        # Semicolons come from the countries that write a thousand as 1.000, and a program that
        # prints three decimals does not print 500 beside 1.000.
        mixes_styles = self._is_text and self._delimiter != "," and column.has_whole_numbers
        return self._delimiter == ";" or mixes_styles

    def _thousands_proof(self, mark: DecimalMark) -> str:
        return self._groups[mark].shows(f"{_NAMES[mark]}s between its thousands")

    def _clash(self, mark: DecimalMark) -> str:
        cure = "Use one decimal mark throughout."
        if not self._chosen:
            cure += f' If {_NAMES[mark]}s separate thousands, set decimal = "{_OTHER[mark]}".'
        return f"has a {_NAMES[mark]}, but {self._because}. {cure}"


def _either_way(mark: DecimalMark) -> str:
    return (
        f"may have a decimal {_NAMES[mark]} or a thousands separator. "
        f'Set decimal = "{mark}" for the first, or decimal = "{_OTHER[mark]}" for the second.'
    )
