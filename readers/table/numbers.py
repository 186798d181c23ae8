"""What counts as a number in a cell, and what is wrong with a cell that is not one."""

import math
import re
from typing import Literal

import numpy as np
from numpy.typing import NDArray

DecimalMark = Literal[".", ","]

# Either mark is read as the decimal mark here. Whether that is right for a table is decided
# from all its cells together.
_TO_PYTHON = str.maketrans(
    ",EdD−–\u2010\u2011\uff0d\uff0b\uff0e" + "".join(chr(0xFF10 + digit) for digit in range(10)),
    ".eee-----+.0123456789",
)
_WITHOUT_NUMBER_CHARACTERS = str.maketrans("", "", "0123456789+-.e \t\n")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?")
# The stray zero of 5.00D0-01, which comes from replacing E with D0 throughout a file.
_STRAY_ZERO = re.compile(r"[dD]0(?=[+-][0-9])")
# 1,234 and 1.234 may be a little more than one, or more than a thousand.
MAYBE_GROUPED = re.compile(r"[+−–-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# 4,484,923 and 1.234,5 and 12'500 can mean nothing else. The pattern is a cell, or a line of many.
SURELY_GROUPED = re.compile(
    r"^[ \t]*[+−–-]?[1-9][0-9]{0,2}(?![.,][0-9]{3}[ \t]*$)"
    r"(?P<separator>[.,'\u2019\u02bc \u00a0\u2007\u2009\u202f])[0-9]{3}(?:(?P=separator)[0-9]{3})*"
    r"(?:(?!(?P=separator))[.,][0-9]*)?[ \t]*$",
    re.MULTILINE,
)
_GROUPED = re.compile(r"[+−-]?\d{1,3}(?:[.,'\u2019\s]\d{2,3})*[.,'\u2019\s]\d{3}(?:[.,]\d*)?")
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}\b.*|\d+:\d\d.*")
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV\b|[A-Z]+[!?]|DIV/0!)")
_NO_VALUE = re.compile(
    r"[+−-]?(?:nan|inf|infinity|∞)|n[/.]?a\.?|null|none|missing|err(?:or)?|[-−–—?*.]+",
    re.IGNORECASE,
)
_LEFT_OUT = re.compile(r"[-−–—]*|nan|#?n[/.]?a\.?|#nv", re.IGNORECASE)
# A number, perhaps decorated, or typed with a letter O or l for its first digit.
_NUMBER_START = re.compile(
    r"""(?i:about|approx\.?|ca\.?(?= )|)[-−–+(<>~≈±$€£'"=?*\s]*(?:[.,]?\d|[OoIl][.,]\d|[Ol]\d\d)"""
)


def to_number(text: str) -> float | None:
    """The finite value of a cell that is written with either decimal mark."""
    plain = _as_python(text.strip())
    if not _NUMBER.fullmatch(plain):
        return None
    value = float(plain)
    return value if math.isfinite(value) else None


def to_numbers(lines: str) -> NDArray[np.float64] | None:
    """`to_number` for many cells, one a line. None if any cell needs a closer look."""
    plain = _as_python(lines)
    # float() also takes nan, inf and 1_000, but among these characters only what we take.
    if plain.translate(_WITHOUT_NUMBER_CHARACTERS):
        return None
    try:
        values = np.array(plain.split("\n"), dtype=np.float64)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def without_separators(lines: str) -> str:
    """Cells, one a line, without the thousands separators that can mean nothing else."""
    return SURELY_GROUPED.sub(lambda cell: cell[0].replace(cell["separator"], ""), lines)


def find_stray_zero(text: str) -> re.Match[str] | None:
    # Looking for one letter is much quicker than the pattern.
    return _STRAY_ZERO.search(text) if "D" in text or "d" in text else None


def _as_python(text: str) -> str:
    return (_STRAY_ZERO.sub("e", text) if find_stray_zero(text) else text).translate(_TO_PYTHON)


def is_number(text: str) -> bool:
    """For judging the layout, in which 100 200 is more likely two numbers than one."""
    if to_number(text) is not None:
        return True
    return " " not in text.strip() and bool(SURELY_GROUPED.fullmatch(text))


def is_meant_as_number(text: str) -> bool:
    """True for numbers, mistyped numbers and the usual stand-ins for a missing one."""
    return bool(
        _NUMBER_START.match(text) or _NO_VALUE.fullmatch(text) or SPREADSHEET_ERROR.match(text)
    )


def is_left_out(text: str) -> bool:
    """True for an empty cell, and for what people and programs write in place of one."""
    return bool(_LEFT_OUT.fullmatch(text))


def quoted(text: str) -> str:
    """A cell or a line as messages show it."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def why_not_a_number(text: str) -> str:
    """The fault of a cell and its cure."""
    if not text:
        return "the cell is empty. Fill it in or delete the row."
    if _DATE_OR_TIME.fullmatch(text) and not _GROUPED.fullmatch(text):
        return f"{quoted(text)} is a date or a time. Enter a plain number or use another column."
    if _GROUPED.fullmatch(text):
        return f"{quoted(text)} has uneven thousands separators. Save the file without them."
    return f"{quoted(text)} is not a finite number. Correct it or delete the row."
