"""Sets `λ_init`, `2^z` and `e^(−st)` with real sub- and superscripts, in pages and in pictures."""

import re
from collections.abc import Callable
from functools import partial
from html import unescape

from ..._support.table import as_html

# The base is one letter or a number, so a name like exact_estimates is left alone.
_SCRIPT = re.compile(
    r"(?<![A-Za-z_$\\])([^\W\d_]|\d+)([_^])"
    r"(?:\(((?:[^()$\\]|\([^()$\\]*\))+)\)|(−?[^\W_]+(?:\.\d+)?)(?![\w$]))"
)


def for_page(text: str) -> str:
    """HTML in which everything else stays text."""

    def tagged(found: re.Match[str]) -> str:
        tag = "sub" if found[2] == "_" else "sup"
        return f"{found[1]}<{tag}>{found[3] or found[4]}</{tag}>"

    return _SCRIPT.sub(tagged, as_html(text))


def for_picture(text: str) -> str:
    """matplotlib's mathtext, from text that has none."""

    def braced(found: re.Match[str]) -> str:
        script = re.sub(r"[{}%#_^]", "", found[3] or found[4])
        return rf"$\mathdefault{{{found[1]}{found[2]}{{{script}}}}}$"

    return _SCRIPT.sub(braced, text)


def for_list(text: str) -> str:
    """A drop-down list takes no markup, so use Unicode's superscripts where there are some."""
    raised = str.maketrans("0123456789knz", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵏⁿᶻ")
    return re.sub(r"\^([\dknz]+)\b", lambda found: found[1].translate(raised), text)


def for_speech(text: str) -> str:
    words = {"_": " ", "^": " to the power "}
    return _SCRIPT.sub(lambda found: found[1] + words[found[2]] + (found[3] or found[4]), text)


def words_of(html: str) -> str:
    """The plain text of lines that were made for a page."""
    html = re.sub(r"<sup>([^<]* [^<]*)</sup>", r"^(\1)", html)
    return _converted(html, {"<sub>": "_", "<sup>": "^", "</div>": "\n"}, str).strip()


def latex_of(html: str) -> str:
    def escaped(found: re.Match[str]) -> str:
        # LaTeX's text fonts have no Greek and few symbols, and would leave a blank.
        return (
            rf"\symbol{{{ord(found[0])}}}" if found[0].isascii() else rf"\ensuremath{{{found[0]}}}"
        )

    opening = {"b": "bf", "i": "it", "sub": "subscript", "sup": "superscript"}
    tags = {f"<{tag}>": rf"\text{command}{{" for tag, command in opening.items()}
    tags |= {f"</{tag}>": "}" for tag in opening} | {"</div>": "\\par\n"}
    return _converted(html, tags, partial(re.sub, r"[\\{}$&#%_^~]|[^\0-\u024f–—‘’“”]", escaped))


def _converted(html: str, tags: dict[str, str], text: Callable[[str], str]) -> str:
    parts = re.split(r"(<[^>]*>)", html)
    return "".join(tags.get(p, "") if p.startswith("<") else text(unescape(p)) for p in parts)
