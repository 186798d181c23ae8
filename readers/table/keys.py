"""A header of numbers, as above a rainflow matrix or da/dN for several stress ratios."""

from .body import Body
from .delimiter import SPACES
from .names import as_units
from .numbers import is_meant_as_number, is_number
from .rows import Row

# One number under a word is more likely a mistyped row than a header.
_FEWEST_KEYS = 2


def find_keys(body: Body, rows: list[Row]) -> list[Row]:
    """The row of keys and the row of units, as far as they exist. `rows` begin above the data."""
    for index, row in enumerate(rows[:-1]):
        if row.line > body.first_sound_line:
            break
        keys = as_keys(body, row)
        if keys is None:
            if len(row.cells) >= body.width and _is_data(row):
                break
            continue
        if index and _is_under_names(body, keys, rows[index - 1]):
            break
        header, below = [keys], rows[index + 1 :]
        if (units := body.headings(below[0])) and as_units(units.cells) is not None:
            header, below = [keys, units], below[1:]
        if below and is_meant_as_number(below[0].cells[0]) and as_keys(body, below[0]) is None:
            return header
    return []


def as_keys(body: Body, row: Row) -> Row | None:
    """The row as a label, which may be empty, and a different number for each later column."""
    cells, count = row.cells[: row.filled_width], body.width - 1
    if body.source.delimiter == SPACES:
        cells = [" ".join(cells[:-count]), *cells[-count:]]
    elif len(row.cells) == count and all(cells):
        cells = ["", *cells]
    label, keys = "".join(cells[:1]), cells[1:]
    if not max(count, _FEWEST_KEYS) <= len(keys) < body.padded_width or is_meant_as_number(label):
        return None
    are_keys = all(map(is_number, keys)) and len(set(keys)) == len(keys)
    return row._replace(cells=cells) if are_keys else None


def _is_data(row: Row) -> bool:
    return all(map(is_meant_as_number, filter(None, row.cells)))


def _is_under_names(body: Body, keys: Row, upper: Row) -> bool:
    """Under a name for each column, the row is data with a faulty first cell."""
    if keys.cells[0] and body.source.delimiter == SPACES:
        return False  # Any title may happen to have a word for each column.
    names = body.names(upper)
    return names is not None and len(set(filter(None, names.cells))) == len(keys.cells)
