"""What was skipped, repaired or assumed in reading a table's data."""

from collections.abc import Collection, Iterator, Sequence

from .columns import Column
from .notation import Notation
from .numbers import quoted, to_number
from .rows import Source


def comment_notes(source: Source, lines: Sequence[int]) -> Iterator[str]:
    if lines:
        more = f", and {len(lines) - 1:,} more below it" if len(lines) > 1 else ""
        yield f"{source.place(lines[0])}: skipped a comment among the data{more}."
    if source.remarks:
        line, text = min(source.remarks.items())
        more = ", and others below it" if len(source.remarks) > 1 else ""
        yield f"{source.place(line)}: skipped the comment {quoted(text)} at its end{more}."


def gap_notes(source: Source, lines: Collection[int]) -> Iterator[str]:
    """In a single column, an empty cell cannot be told from a blank row."""
    if len(lines):
        place = source.place(int(min(lines)))
        yield f"{place}: follows a blank row ({len(lines):,} in all). Are values missing?"


def number_notes(
    source: Source, columns: list[Column], notation: Notation, doubts_points: bool
) -> Iterator[str]:
    sound = [column for column in columns if not column.fault]
    for line, text in sorted(column.repaired for column in columns if column.repaired)[:1]:
        yield (
            f"{source.place(line)}: read the malformed number {quoted(text)} as "
            f"{to_number(text)}, and others like it in the same way."
        )
    for line, text in sorted(column.grouped for column in sound if column.grouped)[:1]:
        yield (
            f"{source.place(line)}: read {quoted(text)} as {notation.parse(text):.15g}, "
            "and other thousands separators in the same way."
        )
    if doubts_points:
        for line, text in sorted(cell for c in sound for cell in c.first_with.values())[:1]:
            yield (
                f"{source.place(line)}: took the point in {quoted(text)} for a decimal point. "
                'If it separates thousands, set decimal = ",".'
            )
