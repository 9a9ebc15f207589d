"""Sets `λ_init`, `2^z` and `e^(−st)` with real sub- and superscripts, in pages and in pictures."""

import re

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


def for_latex(text: str) -> str:
    """LaTeX's text fonts have no Greek and few symbols, and would leave a blank."""

    def escaped(found: re.Match[str]) -> str:
        sign = found[0]
        return rf"\symbol{{{ord(sign)}}}" if sign.isascii() else rf"\ensuremath{{{sign}}}"

    return re.sub(r"[\\{}$&#%_^~]|[^\0-\u024f–—‘’“”]", escaped, text).replace("\n", "\\par\n")
