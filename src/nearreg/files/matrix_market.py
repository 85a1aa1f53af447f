"""Matrix Market files, read by SciPy once they have been decoded and checked."""

import io
import re
from typing import Any

import numpy as np
from scipy.io import mminfo, mmread, mmwrite

from nearreg._linalg import Array
from nearreg.files.request import Request
from nearreg.files.text.decoding import lines

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
# SciPy stops at the first character that it does not expect, and would read 1,5 as 1.
_ENTRY = {
    ("array", "real"): _NUMBER,
    ("array", "integer"): r"[-+]?\d+",
    ("coordinate", "real"): rf"\d+ \d+ {_NUMBER}",
    ("coordinate", "integer"): r"\d+ \d+ [-+]?\d+",
    ("coordinate", "pattern"): r"\d+ \d+",
}


def read(request: Request) -> Any:
    request.forbid_pick()
    content = ((number, " ".join(line.split())) for number, line in lines(request) if line.strip())
    banner = next(content, (0, ""))[1]
    body = ((number, line) for number, line in content if not line.startswith("%"))
    clean = io.BytesIO(f"{banner}\n{next(body, (0, ''))[1]}\n".encode())
    rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(clean.getvalue()))
    if (layout, field) not in _ENTRY:
        request.refuse(f"it is {field}; only real problems are supported")
    if layout == "array":
        request.require_dense((rows, columns))
    else:
        request.require_sparse((rows, columns), entries * (1 if symmetry == "general" else 2))
    entry = re.compile(_ENTRY[layout, field], re.ASCII)
    clean.seek(0, io.SEEK_END)
    for number, line in body:
        plain = line.lower().replace("d", "e")
        if not entry.fullmatch(plain):
            request.refuse(f"{line[:40]!r} is not an entry of a {field} {layout} matrix", number)
        clean.write(f"{plain.replace('+', '')}\n".encode())
    return mmread(io.BytesIO(clean.getvalue()))


def encode(columns: dict[str, Array]) -> bytes:
    buffer = io.BytesIO()
    mmwrite(buffer, np.column_stack(list(columns.values())), precision=17)
    return buffer.getvalue()
