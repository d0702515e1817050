"""The kinds of table of /slim, and how their numbers look."""

from collections.abc import Sequence

from hra.formats.sheets.requests import opinions
from hra.formats.sheets.requests.axes import EXPERT, PSF, TASK
from hra.formats.sheets.tables import words
from hra.formats.sheets.tables.columns import are_in_proportion
from hra.formats.sheets.tables.kind import NAME, NOTE, Field, Kind
from hra.formats.sheets.tables.names import Names
from hra.formats.sheets.tables.summaries import is_whole
from hra.formats.sheets.tables.table import Column, Table


def on_the_scale(rows: Sequence[Sequence[float]], names: Names) -> float:
    numbers = [number for row in rows for number in row]
    low, high = names.scale
    return -2.5 * (2 * sum(not low <= number <= high for number in numbers) > len(numbers))


def _are_ratings(rows: Sequence[Sequence[float]], names: Names) -> float:
    """One entry of shares among them is the weights, which shows the way that they run."""
    shares = [row for row in rows if is_whole(row, [1])]
    has_weights = len(shares) == 1 < len(rows) and names.scale[1] > 1
    return (
        on_the_scale([row for row in rows if not has_weights or row is not shares[0]], names)
        + 2 * has_weights
    )


def _are_weights(rows: Sequence[Sequence[float]], names: Names) -> float:
    return 1.0 if on_the_scale(rows, names) else opinions.add_up(rows, names) / 3 - 0.1


def _is_weight(column: Column, table: Table, _: Names) -> bool:
    numeric = [each for each in table.columns if each.is_numeric and not each.counts_up]
    is_result = words.says(column.heading, words.RESULTS)
    is_alone = all(are_in_proportion(each, column) for each in numeric[1:])
    return numeric[:1] == [column] and is_alone and not is_result


def _add_up_down(columns: Sequence[Sequence[float]], _: Names) -> float:
    return 1.0 * any(map(is_whole, columns))


def _are_each_tasks_weights(rows: Sequence[Sequence[float]], names: Names) -> float:
    are_shares = all(is_whole(row) or (max(row) <= 1 < names.scale[1]) for row in rows)
    return -0.1 if are_shares and rows else -4.0


RATINGS = Kind(
    "ratings",
    (TASK, PSF),
    (EXPERT,),
    value="rating",
    fields=(NAME, NOTE, Field("weight", beside=PSF), Field("hep", ("known hep",), beside=TASK)),
    told_by=("task",),
    gives="tasks",
    fits=_are_ratings,
    margin="weights",
)
EXPERT_WEIGHTS = Kind(
    "expert_weights",
    (EXPERT, PSF),
    value="weight",
    fields=opinions.ABOUT_A_SOURCE,
    told_by=("expert",),
    gives="weights",
    fits=_are_weights,
    has_strangers=True,
)
PSFS = Kind(
    "psfs",
    (PSF,),
    (EXPERT,),
    fields=(NAME, NOTE, Field("weight", looks=_is_weight, looks_suffice=True)),
    needs=(("weight", "name", "note"),),
    told_by=("psf",),
    gives="weights",
    fits=_add_up_down,
)
TASK_WEIGHTS = Kind(
    "task_weights",
    (TASK, PSF),
    value="weight",
    fields=(NAME,),
    gives="weights",
    fits=_are_each_tasks_weights,
)
