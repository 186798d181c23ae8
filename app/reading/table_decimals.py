"""Convert many short decimal numbers at once, several times faster than float() can.

Up to 15 digits, and powers of ten up to 22, are exact in a double. One multiplication or division
of the two is therefore rounded once, and gives the very value that float() gives.
"""

import numpy as np
from numpy.typing import NDArray

_MAX_DIGITS = 15
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])


def short_decimals(lines: str) -> NDArray[np.float64] | None:
    """The values of lines made of `0-9+-.e`, or None unless each is a short, sound number."""
    # A field is a mantissa or an exponent.
    text = np.frombuffer(f"{lines}\n".encode("ascii"), dtype=np.uint8)
    ends = np.flatnonzero((text == ord("\n")) | (text == ord("e")))
    starts = np.concatenate(([0], ends[:-1] + 1))
    has_exponent = text[ends] == ord("e")
    is_exponent = np.roll(has_exponent, 1)
    is_sign = (text == ord("-")) | (text == ord("+"))
    signed = is_sign[starts]
    points = np.flatnonzero(text == ord("."))
    field_of_point = np.searchsorted(ends, points)

    digits = ends - starts - signed
    digits[field_of_point] -= 1
    if (
        not 1 <= digits.min() <= digits.max() <= _MAX_DIGITS
        or np.count_nonzero(is_sign) != np.count_nonzero(signed)
        or not np.diff(field_of_point).all()
        or is_exponent[field_of_point].any()
        or (is_exponent & has_exponent).any()
    ):
        return None

    integers = np.fromstring(lines.replace(".", "").replace("e", "\n"), dtype=np.int64, sep="\n")
    powers = np.zeros_like(integers)
    powers[field_of_point] = points + 1 - ends[field_of_point]
    powers[has_exponent] += integers[is_exponent]
    mantissas, powers = integers[~is_exponent], powers[~is_exponent]
    if np.abs(powers).max() >= len(_POWERS_OF_TEN):
        return None
    scales = _POWERS_OF_TEN[np.abs(powers)]
    values: NDArray[np.float64] = np.where(powers < 0, mantissas / scales, mantissas * scales)
    return values
