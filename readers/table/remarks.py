"""Comments that follow the cells of a line, as in `1000, 150  # storm`."""

import re

from .numbers import SPREADSHEET_ERROR, is_number
from .rows import has_comment_mark, is_comment

# Not the label #3, the unit of 5 % or of 80 % of a load, or the heading "# of cycles".
_MARK = re.compile(
    r"#(?![0-9])(?<!#.)(?! of )#*|/(?<=[ \t,;].)/|!(?<=[ \t,;].)|%(?<=[ \t].)(?! of )(?= *[^\W\d])"
)
_DELIMITER = re.compile(r"[,;\t]")
_GAP = re.compile(r"[,;\s]+")
_WORD = re.compile(r" +[^\W\d]{2}")
_PROSE = re.compile(r" |[a-z]{3}")


def cut_remarks(block: str, first_line: int) -> tuple[str, dict[int, str]]:
    """The lines without such comments, and the comments by the number of their line."""
    if not (has_comment_mark(block) and _MARK.search(block)):
        return block, {}
    lines, remarks = block.split("\n"), {}
    for index, text in enumerate(lines):
        for mark in _MARK.finditer(text):
            if _opens_a_remark(text[: mark.start()], mark[0], text[mark.end() :]):
                lines[index] = text[: mark.start()].rstrip(" ")
                remarks[first_line + index] = text[mark.end() :].strip()
                break
    return "\n".join(lines), remarks


def _opens_a_remark(before: str, mark: str, after: str) -> bool:
    """A mark may as well be part of a cell, as in `Test # 3` and `50 % cracked`."""
    words = _GAP.split(before.lstrip().rstrip(" "))
    if not any(words) or is_comment(before + mark) or before.count('"') % 2:
        return False
    if SPREADSHEET_ERROR.match(mark + after):
        return False
    last_cell = _DELIMITER.split(before)[-1].replace('"', "").split()
    follows_number = bool(last_cell) and all(map(is_number, last_cell))
    if follows_number and mark[0] in "#/":
        return True
    if follows_number:
        return not any(map(is_number, _DELIMITER.split(after)[1:]))
    if before[-1] not in " \t,;" or _has_more_cells(before, after):
        return False
    if words[-1]:  # after a word, in a row of data or in the header
        return mark[0] == "#" and len(words) > 1 and bool(_WORD.match(after))
    return any(map(is_number, words)) and bool(_PROSE.match(after))


def _has_more_cells(before: str, after: str) -> bool:
    """A comma and a space may be prose, unless the row is written so too."""
    gaps = {*_DELIMITER.findall(before)}
    after = after if ", " in before else re.sub(r", (?=\D)", " ", after)
    return any(gap in after for gap in gaps)
