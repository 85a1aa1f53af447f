"""From the bytes of a text file to its lines."""

import codecs
import re
from collections.abc import Iterator

from nearreg.cli.files.request import Request

_BLOCK = 2**17
# A line of text with no control character but NUL, with which instruments pad their titles.
_PADDED = re.compile(r"^(?=.*[A-CF-Za-cf-z])[^\x01-\x08\n\x0e-\x1f]*$", re.MULTILINE)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def blocks(request: Request) -> Iterator[tuple[int, str]]:
    """Runs of whole lines, each with the number of its first, whatever the encoding."""
    number = 1
    with request.source.open(encoding=_encoding(request), errors="surrogateescape") as stream:
        try:
            while text := stream.read(_BLOCK):
                text += "" if text.endswith("\n") else stream.readline()
                if "\0" in text:
                    text = _PADDED.sub(lambda line: line[0].replace("\0", ""), text)
                if "\0" in text:
                    line = number + text.count("\n", 0, text.index("\0"))
                    request.refuse("it is neither text nor another format that can be read", line)
                if not text.isascii():
                    text = "\n".join(map(_legacy, text.split("\n"))).replace("\ufeff", "")
                yield number, text.replace("\x1a", "").removesuffix("\n")
                number += text.count("\n")
        except UnicodeError:
            request.refuse("the text is cut short or damaged after this line", number)


def lines(request: Request) -> Iterator[tuple[int, str]]:
    """Each line and its number."""
    for first, text in blocks(request):
        yield from enumerate(text.split("\n"), start=first)


def _encoding(request: Request) -> str:
    start = request.start(4096)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _legacy(line: str) -> str:
    """Read a line that is not UTF-8 as Windows-1252.

    Digits are the same in every code page, so a wrong guess can garble only titles and comments.
    """
    raw = line.encode("utf-8", "surrogateescape")
    return raw.decode("cp1252", "replace") if re.search("[\udc80-\udcff]", line) else line
