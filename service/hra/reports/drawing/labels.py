"""Fitting text into a given room. The browser sets it, so its width here is a safe estimate."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, islice, takewhile

from hra.reports.cells import printable
from hra.reports.drawing.canvas import FONT_SIZE

# In ems, for DejaVu Sans and Verdana. Other sans-serif fonts are narrower.
_EMS = {
    letter: ems
    for letters, ems in {
        "ijl'": 0.29,
        " .,:;|/fIJ": 0.36,
        "rt()[]!-": 0.43,
        "cksvxyz": 0.58,
        "abdeghnopqu0123456789_FLPTY": 0.64,
        "ABCEKRSVXZ": 0.7,
        "wDGHNOQU&": 0.81,
    }.items()
    for letter in letters
}
_KEPT_AROUND_A_GAP = 6


def width_of(text: str, size: float = FONT_SIZE) -> float:
    return size * sum(map(_ems, text))


def fitted(
    texts: Sequence[str], width: float, most_lines: int, size: float = FONT_SIZE
) -> list[list[str]]:
    """Each text as lines. Texts that differ still do so after they are cut short."""

    def cut(text: str) -> tuple[str, ...]:
        return _wrapped(text, width / size, most_lines)

    texts = list(map(printable, texts))
    alike = defaultdict(list)
    for text in dict.fromkeys(texts):
        alike[cut(text)].append(text)
    lines = {
        text: cut(_from_difference(text, group)) if len(group) > 1 else start
        for start, group in alike.items()
        for text in group
    }
    uses = Counter(lines.values())
    for number, text in enumerate([text for text in lines if uses[lines[text]] > 1], 1):
        lines[text] = cut(f"({number}) {text}")
    return [list(lines[text]) for text in texts]


@lru_cache(maxsize=4096)
def _ems(letter: str) -> float:
    if letter in _EMS:
        return _EMS[letter]
    if unicodedata.combining(letter):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.05
    if (plain := unicodedata.normalize("NFD", letter)[0]) in _EMS:
        return _EMS[plain]
    return 0.75 if letter.islower() and letter != "m" else 1


def _from_difference(text: str, group: list[str]) -> str:
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*group, strict=False))
    resumes = len(list(shared)) - _KEPT_AROUND_A_GAP
    return f"{text[:_KEPT_AROUND_A_GAP]}…{text[resumes:]}" if resumes > _KEPT_AROUND_A_GAP else text


def _wrapped(text: str, ems: float, most_lines: int) -> tuple[str, ...]:
    *lines, (last, rest) = islice(_breaks(text, ems), most_lines)
    if last != rest:
        last = rest[: _letters_within(rest, ems - 1)].rstrip() + "…"
    return (*(line for line, _ in lines), last)


def _breaks(text: str, ems: float) -> Iterator[tuple[str, str]]:
    """Each line, with all the text from its start on."""
    while (end := _letters_within(text, ems)) < len(text):
        after_word = max(text.rfind(" ", 0, end + 1), *(text.rfind(c, 0, end) for c in "-_/")) + 1
        end = after_word if after_word > end / 4 else end
        yield text[:end].rstrip(), text
        text = text[end:].lstrip()
    yield text, text


def _letters_within(text: str, ems: float) -> int:
    ends = enumerate(accumulate(map(_ems, text)))
    return next((max(count, 1) for count, end in ends if end > ems), len(text))
