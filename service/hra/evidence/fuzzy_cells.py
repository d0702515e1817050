"""The cells of a pairwise matrix: triangular fuzzy numbers, however they are written."""

import re
from typing import Annotated

from pydantic import Field, StrictStr

from hra.core.schema import AS_LIST, AS_NUMBER, AS_TEXT, Number, by_shape
from hra.core.wording import quote, suggestion

Triangle = tuple[float, float, float]

_Written = Annotated[
    Annotated[Number, AS_NUMBER] | Annotated[StrictStr, AS_TEXT],
    by_shape('a number, or a fraction such as "2/3"'),
]
Cell = Annotated[
    Annotated[Number, AS_NUMBER]
    | Annotated[StrictStr, AS_TEXT]
    | Annotated[list[_Written], Field(min_length=3, max_length=3), AS_LIST],
    by_shape("[low, middle, high], a number or a linguistic term"),
]

_GREATEST = 1e6
_FRACTION = re.compile(r"\s*([0-9]*\.?[0-9]+)\s*(?:/\s*([0-9]*\.?[0-9]+)\s*)?")
_DEGREES = {"weakly": 1.5, "strongly": 2.0, "very strongly": 2.5, "absolutely": 3.0}


def reciprocal(triangle: Triangle) -> Triangle:
    return 1 / triangle[2], 1 / triangle[1], 1 / triangle[0]


TERMS: dict[str, Triangle] = {
    "just equal": (1, 1, 1),
    "equally important": (0.5, 1, 1.5),
    **{f"{word} more important": (m - 0.5, m, m + 0.5) for word, m in _DEGREES.items()},
    **{f"{word} less important": reciprocal((m - 0.5, m, m + 0.5)) for word, m in _DEGREES.items()},
}


def triangle_of(cell: Cell) -> Triangle:
    """Raises ValueError with the rest of a sentence about the cell."""
    if isinstance(cell, str) and any(map(str.isalpha, cell)):
        if (term := " ".join(cell.replace("_", " ").lower().split())) not in TERMS:
            raise ValueError(f"is {quote(cell)}, which is no known term. {suggestion(term, TERMS)}")
        return TERMS[term]
    low, middle, high = map(_number, cell if isinstance(cell, list) else [cell] * 3)
    if not low <= middle <= high:
        raise ValueError(f"is ({low:g}, {middle:g}, {high:g}), but these must not decrease.")
    return low, middle, high


def _number(written: float | str) -> float:
    if isinstance(written, str):
        parts = _FRACTION.fullmatch(written[:100])
        if not parts or len(written) > 100 or not float(parts[2] or 1):
            raise ValueError(
                f'has {quote(written)}, which is not a number or a fraction like "2/3".'
            )
        written = float(parts[1]) / float(parts[2] or 1)
    if not 1 / _GREATEST <= written <= _GREATEST:
        raise ValueError(f"has {written:g}, but a ratio must lie from 1e-6 to 1e6.")
    return written
