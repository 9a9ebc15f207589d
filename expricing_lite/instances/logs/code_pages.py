"""Which code page a file is in, when it is not Unicode and so does not say."""

import re

# What other code pages look like when read as Windows-1252, and Western words do not.
_NOT_WESTERN = re.compile(
    r"""[\ufffd‚ƒˆ‡]                              # undefined, or hardly ever typed
    | [^\0-\xa0]{4} | \b[À-ÿ]{3}\b | \b[À-Þ]{2}\b  # no plain letters
    | [³¹¯¾¼][^\W\d] | [^\W\d][¹¿¾¤§¨¬¶¸„]         # a sign where a letter belongs
    | [a-z][ŠŽŒŸ] | Ÿ[a-z] | [êœ]æ""",
    re.VERBOSE,
)
# A word in lower case, for the code pages that spelling can tell apart.
_WORDS = {
    "cp1250": "(?=.*[a-z])([a-ząćęłńóśźż]+|[a-záäčďéěíľňóôřšťúůýž]+|[a-zčćđšž]+|[a-zăâîşţ]+)",
    "cp1251": "(?![ъыь]|.*[^аеёиоуыэюяієї](й|[^аеёиоуыэюяієїь]{4}))[а-яёієї]+",
    "cp1253": "(?!.*ς.|.*σ$)[α-ω]*[άέήίόύώ][α-ω]*",
    "mac_roman": "(?=.*[a-z])[a-zàâáãäåæçèéêëíîïñóôõöøùúûüß]+",
}
_OTHERS = ("cp932", "gbk", "cp949", "cp850")


def code_page(header: bytes, row: int) -> str:
    """Windows-1252 unless that garbles the header; then the one code page that spells words."""
    is_utf8 = "\ufffd" not in header.decode("utf-8", "replace")
    if is_utf8 or not _NOT_WESTERN.search(header.decode("cp1252", "replace")):
        return "cp1252"
    fits = [page for page in _WORDS if _spells_words(header, page)]
    if len(fits) == 1:
        return fits[0]
    name = next(cell for cell in re.split(rb'[,;\t"]', header) if not cell.isascii())[:40]
    readings = [
        f"{name.decode(page, 'replace')!r} in {page}"
        for page in ("cp1252", *(fits or [*_WORDS, *_OTHERS]))
    ]
    raise ValueError(
        f"row {row}: the file does not say its encoding, and a name reads {', '.join(readings)}; "
        "save the file as CSV UTF-8, or pass the right one, as in encoding='cp1252'"
    )


def _spells_words(header: bytes, page: str) -> bool:
    words = re.split(r"[^A-Za-z\x80-\U0010ffff]|[€£°№\xa0]", header.decode(page, "replace"))
    words = [word for word in words if not word.isascii()]
    # Short words and capitals could be anything, so they are not enough.
    return any(len(word) > 3 and not word.isupper() for word in words) and all(
        re.fullmatch(_WORDS[page], word.lower())
        and word in (word.lower(), word.capitalize(), word.upper())
        for word in words
    )
