"""How messages show the user's own text, and point to a place in the request."""

from collections.abc import Collection, Iterable
from itertools import islice
from json.encoder import encode_basestring

from rapidfuzz import fuzz, process

Step = str | int

_LONGEST_QUOTE = 80
_LONGEST_LIST = 12
_LEAST_LIKENESS = 65


def pointer(steps: Iterable[Step]) -> str:
    """A JSON Pointer (RFC 6901)."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in steps)


def steps_of(pointer: str) -> tuple[str, ...]:
    return tuple(step.replace("~1", "/").replace("~0", "~") for step in pointer.split("/")[1:])


def quote(text: str) -> str:
    """The text in quotes, on one line, and not much longer than one."""
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return encode_basestring(shown)


def quote_all(texts: Collection[str]) -> str:
    listed = ", ".join(map(quote, islice(texts, _LONGEST_LIST)))
    rest = len(texts) - _LONGEST_LIST
    return f"{listed} and {rest:,} more" if rest > 0 else listed


def nearest(text: str, known: Collection[str]) -> str | None:
    """The known name that the text is most likely a slip for, if there is one."""
    match = process.extractOne(
        text,
        list(known),
        scorer=fuzz.ratio,
        processor=lambda name: name[:_LONGEST_QUOTE].strip().casefold(),
        score_cutoff=_LEAST_LIKENESS,
    )
    return match[0] if match else None


def suggestion(text: str, known: Collection[str]) -> str:
    """A sentence that helps to mend an unknown name."""
    if (likely := nearest(text, known)) is not None:
        return f"Did you mean {quote(likely)}?"
    return f"Choose from {quote_all(known)}." if known else "There are none to choose from."
