"""Plain identifiers for ids of any text, as most model formats need."""

import re
import unicodedata
from collections.abc import Iterable

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_KEYWORDS = {
    "network",
    "variable",
    "probability",
    "property",
    "type",
    "discrete",
    "default",
    "table",
}


def identifiers(texts: Iterable[str]) -> dict[str, str]:
    """A distinct identifier for each text. Those that are identifiers already stay as they are."""
    texts = list(texts)
    written = {t: t for t in texts if _IDENTIFIER.fullmatch(t) and t not in _KEYWORDS}
    taken = set(written) | _KEYWORDS
    for position, text in enumerate(texts, 1):
        if text not in written:
            plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
            name = re.sub(r"\W+", "_", plain).strip("_")
            name = name if name[:1].isalpha() else f"x{name or position}"
            while name in taken:
                name += f"_{position}"
            written[text] = name
            taken.add(name)
    return {text: written[text] for text in texts}
