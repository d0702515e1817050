"""Fitting text into a given room. The browser sets it, so its width here is a safe estimate."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, chain, islice, takewhile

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
_AROUND_A_GAP, _MOST_BEFORE_A_GAP = 6, 72


def width_of(text: str, size: float = FONT_SIZE) -> float:
    return size * sum(map(_ems, text))


def fitted(
    texts: Sequence[str], width: float, most_lines: int, size: float = FONT_SIZE
) -> list[list[str]]:
    """Each text as lines. Texts that differ still do so after they are cut short."""

    def cut(text: str) -> tuple[str, ...]:
        return _wrapped(text, width / size, most_lines)

    def look_alikes() -> list[list[str]]:
        groups = defaultdict(list)
        for text, short in shortened.items():
            groups[cut(short)].append(text)
        return [group for group in groups.values() if len(group) > 1]

    def filling_the_room(alike: list[str], least: int) -> list[str]:
        for kept in range(_MOST_BEFORE_A_GAP, least, -_AROUND_A_GAP):
            shorter = _skipping_to_difference(alike, kept)
            if not any(cut(text)[-1].endswith("…") for text in shorter):
                return shorter
        return _skipping_to_difference(alike, least)

    texts = list(map(printable, texts))
    shortened = {text: text for text in texts}
    for least in (_AROUND_A_GAP, 3 * _AROUND_A_GAP):
        for group in look_alikes():
            shorter = filling_the_room([shortened[text] for text in group], least)
            shortened |= zip(group, shorter, strict=True)
    for number, text in enumerate(chain(*look_alikes()), 1):
        shortened[text] = f"({number}) {text}"
    return [list(cut(shortened[text])) for text in texts]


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


def _skipping_to_difference(texts: list[str], kept: int) -> list[str]:
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    resumes = len(list(shared)) - _AROUND_A_GAP
    return [f"{text[:kept]}…{text[resumes:]}" for text in texts] if resumes > kept else texts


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
