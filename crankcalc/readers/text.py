"""This module reads a file's bytes and decodes them, whichever editor or instrument wrote them."""

import codecs
import re
from pathlib import Path

from crankcalc.bounds import MEGABYTE
from crankcalc.errors import InputError, Problem

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_BLANKS = "\u00a0\u2007\u2009\u202f\u3000\f\x85\u2028\u2029"
_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"


def check_size(size: int, name: str, limit: int) -> None:
    """Raise InputError if the file called `name` is larger than `limit`, in bytes."""
    if size > limit:
        message = f"the file is larger than the limit of {limit // MEGABYTE} MB"
        raise InputError(Problem(message, name))


def read_bytes(path: Path, name: str, limit: int) -> bytes:
    """Return a file's bytes, or raise InputError if it is unreadable or over `limit` bytes.

    The size is checked again after reading, since a pipe does not know its size beforehand.
    """
    try:
        with path.open("rb") as stream:
            check_size(path.stat().st_size, name, limit)
            data = stream.read(limit + 1)
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", name)) from None
    check_size(len(data), name, limit)
    return data


def _detect_encoding(data: bytes) -> str:
    """Return the encoding that a byte order mark or the zero bytes show, or else UTF-8."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high_bytes, low_bytes = head[start::2], head[1 - start :: 2]
        if high_bytes.count(0) > len(head) / 4 and low_bytes.count(0) < len(head) / 20:
            return encoding
    return "utf-8"


def decode(data: bytes, name: str) -> str:
    """Return the text in `data`, with plain line ends and blanks and no invisible characters.

    What is not Unicode is taken as a Windows code page, Western or Cyrillic. A wrong guess can
    change names but no digit. Raises InputError for a binary file or damaged Unicode.
    """
    encoding = _detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(Problem(f"damaged {encoding} text; save it again", name)) from None
        cyrillic = re.search(rb"[\xc0-\xff]{4}", data[:100_000])
        data = data.removeprefix(codecs.BOM_UTF8)
        text = data.decode("cp1251" if cyrillic else "cp1252", errors="replace")
    text = text.rstrip("\0")
    if "\0" in text:
        raise InputError(Problem("this is not a text file; save it as plain text", name))
    for blank in _ODD_BLANKS:
        text = text.replace(blank, " ")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text.replace("\r\n", "\n").replace("\r", "\n")
