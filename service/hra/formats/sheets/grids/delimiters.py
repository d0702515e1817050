"""Which character parts the columns of a text, judged by the shape that each would give it."""

import re

from hra.formats.sheets.grids.numbers import parse_number

DELIMITERS = "\t;,|"
"""A tie goes to the one that is rarer within a cell."""

_SAMPLE_CHARACTERS, _SAMPLE_LINES = 100_000, 500
_QUOTED = re.compile(r'(?<![^\n\t;,|]) *+=?"((?:[^"]++|"")*+)"(?= *+(?:[\n\t;,|]|\Z))')
# In prose, a space follows.
_TIGHT = re.compile(r"\t|[;,|](?! )")
_BARE_COMMA = re.compile(r",(?![0-9])")


def delimiter_of(text: str) -> str:
    sample = _QUOTED.sub(_masked, text[:_SAMPLE_CHARACTERS])
    lines = [line for line in sample.split("\n") if line.strip(DELIMITERS + " ")][:_SAMPLE_LINES]
    present = [delimiter for delimiter in DELIMITERS if delimiter in sample]
    rows = {delimiter: [_cells(line, delimiter) for line in lines] for delimiter in present}
    scores = {delimiter: _score(delimiter, lines, rows) for delimiter in present}
    best = max(present, key=scores.__getitem__, default=",")
    if any(scores.get(best, ())) or all(best in line for line in lines):
        return best
    # There is one column. Its table may be padded with empty ones, but no cell may be cut.
    harmless = [d for d in ",;\t|" if not any(d in line.rstrip(d) for line in lines)]
    return min(harmless, key=lambda delimiter: delimiter not in present, default=best)


def _masked(quoted: re.Match[str]) -> str:
    return "0" if parse_number(quoted[1]) else "text" if quoted[1] else ""


def _cells(line: str, delimiter: str) -> list[str]:
    """Empty if the delimiter parts nothing, or is only the decimal mark of whole cells."""
    cells = [cell.strip() for cell in line.split(delimiter)]
    if not any(cells[1:]):
        return []
    if delimiter == ",":
        for other in "\t;|":
            if all(_is_number(cell) for cell in line.split(other) if "," in cell):
                return []
    return cells


def _score(delimiter: str, lines: list[str], rows: dict[str, list[list[str]]]) -> tuple[int, int]:
    """The evidence for it, and then how many rows are as wide as the next.

    A line that two delimiters part says little: it may be a row with a list in one cell. A line
    that only one parts, such as the header over those rows, says much.
    """
    own = rows[delimiter]
    widths = [0, *map(len, own), 0]
    evidence = agreements = 0
    for index, (line, cells) in enumerate(zip(lines, own, strict=True)):
        if not cells:
            continue
        above, width, below = widths[index : index + 3]
        agreements += width == below
        if not any(rows[other][index] for other in rows if other != delimiter):
            is_tight = delimiter == "\t" or line.count(delimiter) > line.count(f"{delimiter} ")
            evidence += (3 if is_tight else bool(above or below)) * (1 + (width == below))
        numbers = [*map(_is_number, cells)]
        if any(numbers):
            rest = (cell for cell, is_number in zip(cells, numbers, strict=True) if not is_number)
            evidence += 4 * (not any(map(_TIGHT.search, rest)))
    return evidence, agreements


def _is_number(text: str) -> bool:
    return not _BARE_COMMA.search(text) and parse_number(text) is not None
