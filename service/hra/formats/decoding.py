"""From bytes to text, in whatever encoding a file was saved."""

import codecs
import re
from contextlib import suppress

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_LONE_HIGH_BYTE = re.compile(rb"(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])")
_PAIR_INSIDE_A_WORD = re.compile(rb"[A-Za-z][\x80-\xff]{2}[a-z]")


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the encoding if it had to be guessed. Raises ValueError or LookupError."""
    if known := encoding or _marked(data):
        return data.decode(known), None
    # Valid UTF-8 hardly arises by chance, while editors often leave a stale declaration.
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8"), None
    if declared := _DECLARATION.match(data):
        with suppress(UnicodeDecodeError):
            name = codecs.lookup(declared[1].decode()).name
            if not name.startswith("utf"):
                return data.decode(name), None
    if _looks_chinese(data):
        with suppress(UnicodeDecodeError):
            return data.decode("gb18030"), "gb18030"
    return data.decode("cp1252"), "cp1252"


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _looks_chinese(data: bytes) -> bool:
    """Chinese comes in pairs of high bytes. Western accents mostly stand alone, inside words."""
    western = len(_LONE_HIGH_BYTE.findall(data)) + 2 * len(_PAIR_INSIDE_A_WORD.findall(data))
    return western * 10 < len(data) - len(data.decode("ascii", "ignore"))
