"""Text as a person sees it."""

import re
import unicodedata

# Joiners are left inside words, where Persian, Indic scripts and emoji are spelt with them.
_INVISIBLE = re.compile(
    "[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
    "|(?<![^\0-\u05ff])[\u200c\u200d]++|(?<![\u200c\u200d])[\u200c\u200d]++(?![^\0-\u05ff])"
)
_ODD_SPACE = re.compile("[\xa0\u2007\u202f]")
_BREAK = re.compile(r"_x000[AD]_|[\n\r\v\f\x85\u2028\u2029]")


def lines_of(text: str) -> list[str]:
    """Trimmed, and without what cannot be seen. Other spacing may be part of an id, and stays."""
    if not text.isascii():
        text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text))
    if text.isprintable() and "_x" not in text:
        return [text.strip()]
    return [*filter(None, map(str.strip, _BREAK.split(text)))]


def tame(text: str) -> str:
    return " ".join(lines_of(text))


def plain(text: str) -> str:
    """With full-width characters and special spaces made ordinary."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def key(text: str) -> str:
    """What is left of a header when case and spacing are ignored."""
    return " ".join(plain(tame(text)).replace("_", " ").replace("\u2019", "'").casefold().split())
