"""The fast path: cut a block of plain, full rows into columns without a string for each cell."""

import re

import numpy as np

from .delimiter import SPACES
from .rows import has_comment_mark

_MAYBE_COMMENT = re.compile(r"\n[^\w\n]*?(?:[#%!]|//)")
_LINE_FEED = ord("\n")


def split_regular_block(block: str, delimiter: str | None, width: int) -> list[str] | None:
    """Each column with one cell a line, or None if any row needs a closer look."""
    if has_comment_mark(block) and _MAYBE_COMMENT.search("\n" + block):
        return None
    if '"' in block:
        block = _without_plain_quotes(block, delimiter or "\n")
        if '"' in block:
            return None
    columns = [block] if delimiter is None else _columns(block, delimiter)
    if len(columns) < width or any(extra.strip() for extra in columns[width:]):
        return None
    may_have_blank_row = all(map(_has_empty_cell, columns))
    return None if may_have_blank_row else columns[:width]


def _columns(block: str, delimiter: str) -> list[str]:
    """No columns at all unless every line has the same number of cells."""
    text = np.frombuffer(f"{block}\n".encode(), dtype=np.uint8).copy()
    is_line_end = text == _LINE_FEED
    if delimiter == SPACES:
        is_gap = is_line_end | (text == ord(" ")) | (text == ord("\t"))
        ends_cell = is_gap & ~np.roll(is_gap, 1)
    else:
        is_gap = ends_cell = is_line_end | (text == ord(delimiter))
    ends = np.flatnonzero(ends_cell)
    cells_by_line = np.diff(np.searchsorted(ends, np.flatnonzero(is_line_end), "right"), prepend=0)
    width = cells_by_line[0]
    if not width or (cells_by_line != width).any() or width > np.iinfo(np.int16).max:
        return []

    text[ends] = _LINE_FEED
    text = text[: ends[-1] + 1]
    column_of_cell = np.tile(np.arange(width, dtype=np.int16), len(cells_by_line))
    column_of_byte = np.repeat(column_of_cell, np.diff(ends, prepend=-1))
    column_of_byte[(is_gap & ~ends_cell)[: len(text)]] = -1
    return [text[column_of_byte == column][:-1].tobytes().decode() for column in range(width)]


def _has_empty_cell(column: str) -> bool:
    if not column.isascii():
        return not all(map(str.strip, column.split("\n")))
    return "\n\n" in f"\n{column}\n".replace(" ", "").replace("\t", "")


def _without_plain_quotes(block: str, delimiter: str) -> str:
    """Drop the quotes if all of them enclose whole cells that would split rightly without."""
    pieces = block.split('"')
    pairs, inside = len(pieces) // 2, "".join(pieces[1::2])
    if delimiter in inside or "\n" in inside or delimiter == SPACES or len(pieces) % 2 == 0:
        return block
    flat = delimiter + block.replace("\n", delimiter) + delimiter
    enclose_cells = flat.count(delimiter + '"') == flat.count('"' + delimiter) == pairs
    return "".join(pieces) if enclose_cells else block
