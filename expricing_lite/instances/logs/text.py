"""From a path or an upload to text."""

import codecs
import os
import re
from pathlib import Path

from .code_pages import code_page

Source = str | os.PathLike[str] | bytes | bytearray | memoryview

MAX_BYTES = 50_000_000

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_OTHER_FORMATS = {
    b"PK\x03\x04": "a workbook (.xlsx, .ods, .numbers) or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook (.xls)",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
    b"{\\rtf": "rich text (.rtf)",
}
_HEADER = re.compile(rb"(?i)(^|[,;\t|])\W*value[ \xa0\"]*([,;\t|(\[]|$)")


def read_bytes(source: Source) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source[: MAX_BYTES + 1])
    elif isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises on "~$book.csv")
        try:
            if path.is_dir():
                raise ValueError("this is a folder; give the path of a CSV file")
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise ValueError(
                f"cannot open the file ({error.strerror}); check its path and permissions"
            ) from None
    else:
        raise ValueError(f"got a {type(source).__name__}; pass a CSV file's path, or its bytes")
    if len(data) > MAX_BYTES:
        raise ValueError(
            f"the file is over the size limit of {MAX_BYTES // 10**6} MB; keep a shorter period"
        )
    return data


def decode(data: bytes, encoding: str | None) -> str:
    """The text, with every line ended by "\\n"."""
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise ValueError(f"this is {kind}, not a CSV file; open it and save the table as CSV")
    encoding = _marked_encoding(data) or encoding
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"encoding is {encoding!r}; use a name such as 'cp1250'") from None
    except UnicodeDecodeError as error:
        if encoding:
            row = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise ValueError(
                f"row {row} is not valid {encoding}; save the file again as CSV UTF-8"
            ) from None
        text = _decode_unmarked(data)
    if "\0" in text:
        raise ValueError("the file holds binary data, not text; save the table as CSV")
    # Files joined end to end have marks in the middle too, and pasted text has invisible ones.
    text = re.sub("[\ufeff\u200b\u200e\u200f\u2060\x1a]", "", text)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode_unmarked(data: bytes) -> str:
    # Only the names matter. Elsewhere it is enough that different bytes stay different.
    top = enumerate(data[:100_000].splitlines(), 1)
    row, header = next((pair for pair in top if _HEADER.search(pair[1])), (1, b""))
    page = code_page(header, row)
    if page != "cp1252":
        return data.decode(page, "backslashreplace")
    # Whatever is valid UTF-8 is kept, since a file edited on two systems may mix the two.
    strays = {0xDC00 + b: bytes([b]).decode(page, "ignore") or chr(b) for b in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(strays)


def _marked_encoding(data: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    # UTF-16 without a mark: every other byte of a digit or a separator is zero.
    even, odd = data[0:2000:2], data[1:2000:2]
    for encoding, high, low in ("utf-16-le", odd, even), ("utf-16-be", even, odd):
        if high.count(0) > len(high) / 2 > 10 * low.count(0):
            return encoding
    return None
