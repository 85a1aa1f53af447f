"""How a text file is divided: its comments, its delimiter, and the cells of each line."""

import csv
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from nearreg.files.request import Request, Role
from nearreg.files.text.decoding import lines
from nearreg.files.text.numerals import COMMA, POINT, is_missing, is_number, is_word, parse

Line = tuple[int, str]

_SAMPLE_CHARACTERS = 2**20
# A per cent sign straight after a number, or with nothing after it, starts no comment.
_COMMENT = re.compile(r"^\s*\"?(#|%|//|!|```)|#|\s(%\s*[^\W\d]|//)")
_SPACE, _NOTHING = " ", "\0"


def content(request: Request) -> Iterator[Line]:
    """The lines that hold anything, without their comments."""
    for number, line in lines(request):
        comment = _COMMENT.search(line) if any(sign in line for sign in "#%/!`") else None
        if comment and not _is_spreadsheet_error(line, comment.start()):
            line = line[: comment.start()].rstrip(" \t")
        if line.strip(" \t,;|\u00a0") and not re.fullmatch(r'("",|"";)+""', line):
            yield number, line


def _is_spreadsheet_error(line: str, start: int) -> bool:
    first = re.split(r'[\s,;|"]', line[start:].lstrip(' \t"'))[0]
    return bool(first.strip("#")) and is_missing(first)


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == _NOTHING:
        return [line.strip().strip('"')]
    if delimiter == _SPACE:
        # A no-break space groups digits, and separates nothing.
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', line.strip())]
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def delimiter(request: Request) -> str:
    """The delimiter, judged by the first lines that hold no words."""
    titles: list[Line] = []
    data: list[Line] = []
    size = 0
    for number, line in islice(content(request), 2000):
        wordy = any(map(is_word, re.split(r'[\s,;|"]+', line[:200])[:8]))
        (titles if wordy else data).append((number, line))
        if (size := size + len(line)) > _SAMPLE_CHARACTERS and len(data) > 1:
            break
    # Where every line has a label, the last ones are the likeliest to be data.
    titles, data = (titles, data) if data else (titles[:-2], titles[-2:])
    bare = [re.sub(r'"[^"]*"', "0", line).strip(" ") for _, line in data]
    for candidate in ";|":
        if any(candidate in line for line in bare):
            return candidate
    if any("," in line for line in bare) and _commas_separate(data, titles, request):
        return ","
    # Tabs delimit strictly, so that an empty cell shows, unless they only line up the columns.
    if any("\t" in line.strip() for line in bare) and _tabs_delimit(data):
        return "\t"
    # In a column such as 987,5 and 1 234,5 the spaces stand inside the numbers.
    one_column = all(map(is_number, bare)) and not all(" " in line for line in bare)
    return _NOTHING if one_column and request.role is Role.VECTOR and not request.pick else _SPACE


def _tabs_delimit(data: list[Line]) -> bool:
    rows = [split(line, "\t") for _, line in data]
    spaced = any(" " in cell and not is_number(cell) and not is_word(cell) for cell in rows[0])
    return len({len(row) for row in rows}) == 1 and not spaced


def _commas_separate(data: list[Line], titles: list[Line], request: Request) -> bool:
    """Whether commas part the cells, or stand inside numbers that white space parts."""
    words = [split(line, _SPACE) for _, line in data]
    marked = [word for row in words for word in row if "," in word]
    if not all(map(is_number, marked)):
        return True
    if request.decimal == COMMA or any(len(row) > 1 for row in words):
        return False
    # Each line now looks like a single number, such as 1,5.
    cells = [word.split(",") for (word,) in words]
    if len({len(row) for row in cells}) > 1:
        return False
    if request.decimal == POINT and request.role is Role.VECTOR and request.pick is None:
        return not all(parse(word, POINT) is not None for word in marked)
    if request.decimal == POINT or request.role is Role.MATRIX:
        return True
    if any(re.fullmatch(r"-0,.*|.*,0\d.*", word) for word in marked):
        return False  # nobody writes a cell as -0 or 05
    header = split(titles[-1][1], ",") if titles and titles[-1][0] < data[0][0] else []
    if request.pick is not None:
        return request.pick not in ("1", *header) or len(header) == len(cells[0])
    # Evenly spaced first cells may be an index or a time, and so may ones that a header names.
    steps = {b - a for a, b in pairwise(parse(row[0], POINT) or 0.0 for row in cells)}
    indexed = (len(steps) <= 1 and steps != {0}) or len(header) == len(cells[0])
    if header[:1] == [""]:
        return True
    if request.role is Role.VECTOR and not indexed:
        return False
    request.refuse(
        f"{data[0][1].strip()!r} could be one number or two; say which with --decimal comma or "
        "--decimal point",
        data[0][0],
    )
