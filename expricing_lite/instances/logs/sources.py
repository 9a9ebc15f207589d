"""From whatever the caller has to columns: a path, a file, an upload or a table in memory."""

import codecs
import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import Any

import chardet

from .columns import Column
from .delimited import text_columns
from .frames import frame_columns, workbook_columns
from .options import Options

MAX_BYTES = 50_000_000
# The code pages in which spreadsheets save. chardet knows many more, and is often wrong in them.
_LATIN = r"(?i)windows-125[0247]|iso-8859-1|macroman"
_SAVED = rf"{_LATIN}|windows-125\d|gb\d+|cp932|shift_jis|cp949|big5"


def read_table(source: Any, options: Options) -> list[Column]:
    file = hasattr(source, "read") and not hasattr(source, "columns")
    if not (file or isinstance(source, str | os.PathLike | bytes | bytearray | memoryview)):
        return frame_columns(source, options)
    data = read_bytes(source)
    if data.startswith(b"\x1f\x8b"):
        data = read_bytes(gzip.GzipFile(fileobj=io.BytesIO(data)))
    if data.startswith(b"PK\x03\x04"):
        return workbook_columns(data, options)
    return text_columns(_decode(data, options), options)


def read_bytes(source: Any) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises on "~$book.csv")
            with path.open("rb") as file:
                return read_bytes(file)
        data = _rest_of(source) if hasattr(source, "read") else source
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise ValueError(f"cannot open the file ({cause}); check it and its path") from None
    except UnicodeError as error:
        raise ValueError(f"cannot read the file as text ({error}); open it with 'rb'") from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"the table is over the size limit of {MAX_BYTES // 10**6} MB; keep less")
    return bytes(data)


def _rest_of(file: Any) -> bytearray:
    """What is left to read, to just past the limit. One `read` of a pipe may give only a part."""
    data = bytearray()
    while len(data) <= MAX_BYTES and (part := file.read(2**20)):
        # A byte-order mark says that text is in UTF-8 now, whatever it was in before.
        data += part.encode("utf-8" if data else "utf-8-sig") if isinstance(part, str) else part
    if not data and isinstance(file, io.IOBase) and file.seekable() and file.tell():
        raise ValueError("the file has been read to its end; call its seek(0), or open it again")
    return data


def _decode(data: bytes, options: Options) -> str:
    marked = data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = (None if marked else options.encoding) or _encoding_of(data, options)
    try:
        text = data.decode(encoding or "utf-8", "strict" if encoding else "surrogateescape")
    except (LookupError, UnicodeError) as error:
        mend = "save the table as CSV UTF-8, or pass another, as in encoding='cp1252'"
        raise ValueError(f"encoding is {encoding!r}, but {error}; {mend}") from None
    if "\0" in text or text.startswith(("%PDF", "{\\rtf")):
        raise ValueError("the file holds binary data, not text; save the table as CSV or .xlsx")
    # Byte by byte, since a file that was edited on two systems mixes UTF-8 with Windows-1252.
    strays = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
    return text.translate(strays)


def _encoding_of(data: bytes, options: Options) -> str | None:
    """As chardet has it, or None for UTF-8 and Windows-1252. Only words can tell it, not signs."""
    if b"\0" in data:
        return chardet.detect(data[:10_000])["encoding"]
    top = data[:200_000].rpartition(b"\n")[0] if len(data) > 200_000 else data
    words = re.findall(r"[A-Za-z\x80-\U0010ffff]{3,}", top.decode("utf-8", "surrogateescape"))
    odd = " ".join(dict.fromkeys(filter(re.compile("[\udc80-\udcff]").search, words)))
    ranked = chardet.detect_all(odd.encode("utf-8", "surrogateescape"), True) if odd else []
    # chardet 5 takes Größe for Greek, though most of its letters are ASCII.
    latin = 2 * len(re.findall("[A-Za-z]", odd)) > len(odd.replace(" ", ""))
    pages = (str(each["encoding"]) for each in ranked)
    page = next(filter(re.compile(_LATIN if latin else _SAVED).fullmatch, pages), "cp1252")
    if odd:
        options.guesses.append(f"(read as {page}; encoding= names another, as in 'cp1250')")
    return None if page in ("cp1252", "Windows-1252", "ISO-8859-1") else page
