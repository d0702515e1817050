"""Whether some numbers are a function of others, and how unlikely that would be by chance."""

import math
from collections.abc import Callable, Iterator, Sequence
from operator import add
from statistics import fmean, median
from typing import NamedTuple

Numbers = Sequence[float]


def _variance(numbers: Numbers, lost: int) -> float:
    mean = fmean(numbers)
    return math.fsum((number - mean) ** 2 for number in numbers) / (len(numbers) - lost)


def _geometric_mean(numbers: Numbers) -> float:
    return math.exp(fmean(map(math.log, numbers))) if min(numbers) > 0 else math.nan


def _combinations(others: Sequence[Numbers]) -> Iterator[list[float]]:
    """By Dempster's rule, without and with the last place as "don't know"."""
    totals = [math.fsum(row) or 1 for row in zip(*others, strict=False)][:20]
    shares = [[n / total for n, total in zip(each, totals, strict=False)] for each in others]
    yield [math.prod(each) for each in shares]
    rest = math.prod(shares[-1])
    yield [math.prod(map(add, each, shares[-1])) - rest for each in shares[:-1]] + [rest]


_FUNCTIONS: list[tuple[str, Callable[[Numbers], float]]] = [
    ("sum", math.fsum),
    ("mean", fmean),
    ("median", median),
    ("least", min),
    ("greatest", max),
    ("range", lambda numbers: max(numbers) - min(numbers)),
    ("standard deviation", lambda numbers: _variance(numbers, 1) ** 0.5),
    ("standard deviation", lambda numbers: _variance(numbers, 0) ** 0.5),
    ("variance", lambda numbers: _variance(numbers, 1)),
    ("variance", lambda numbers: _variance(numbers, 0)),
    ("geometric mean", _geometric_mean),
    ("count", lambda numbers: len(numbers) if len(numbers) > 2 else math.nan),
]
_FINEST = 6
_BLEND = 8.0
"""In bits. A weighted mean cannot be checked, so it is never more than a doubt."""


class Match(NamedTuple):
    function: str
    bits: float
    """True data would match as well once in about 2 ** bits."""


def step(numbers: Numbers) -> float:
    """The last decimal place that any of them uses."""
    for places in range(_FINEST):
        if all(abs(number - round(number, places)) < 1e-9 for number in numbers):
            return 10.0**-places
    return 10.0**-_FINEST


def is_whole(numbers: Numbers, ends: Numbers = (1, 100)) -> bool:
    """Whether they add up as shares do, but for rounding."""
    total = math.fsum(numbers)
    return len(numbers) > 1 and any(math.isclose(total, end, rel_tol=0.011) for end in ends)


def have_same_shares(own: Numbers, other: Numbers) -> bool:
    """To about a hundredth. Neither may add up to 0."""
    ours, theirs = sum(own), sum(other)
    return all(abs(a / ours - b / theirs) < 0.011 for a, b in zip(own, other, strict=True))


def are_fractions(numbers: Numbers) -> bool:
    return len(numbers) > 1 and 0 <= min(numbers) <= max(numbers) <= 1 and step(numbers) < 1


def match(own: Numbers, others: Sequence[Numbers]) -> Match | None:
    """`others` has, for each of its own numbers, two or more that it might summarise."""
    if not own or max(abs(n) for each in (own, *others) for n in each) > 1e100:
        return None
    theirs = step([number for each in others for number in each[:20]])
    fine = step(own) if step(own) < 1 else theirs
    found = []
    for name, function in _FUNCTIONS:
        # A sum of rounded numbers is off by their rounding.
        slack = 0.51 * fine + (theirs * len(others[0]) / 2 if name == "sum" and theirs < 0.1 else 0)
        if all(abs(function(each) - n) <= slack for n, each in zip(own, others, strict=True)):
            # Opposite judgements cancel to 1, which is also the commonest judgement.
            is_trivial = name == "geometric mean" and set(own) == {1}
            found.append(Match(name, 0 if is_trivial else _surprise(own, others, fine)))
    if is_whole(own) and any(_are_shares(own, each, fine) for each in _combinations(others)):
        found.append(Match("combination", _surprise(own, others, fine)))
    means = [fmean(each) for each in others]
    if len(own) > 1 and _are_shares(own, means, fine):
        found.append(Match("shares", _surprise(own, others, min(fine, theirs)) - 2))
    if len(own) > 2 and any(own == _ranks(means, sign) for sign in (1, -1)):
        found.append(Match("ranks", 2.0 * len(own)))
    is_between = all(min(each) <= n <= max(each) for n, each in zip(own, others, strict=True))
    if (
        is_between
        and fine < theirs / 5
        and sum(step([n]) < theirs / 5 and (2 * n) % 1 > 0 for n in own) > 1
    ):
        found.append(Match("weighted mean", _BLEND))
    return max(found, key=lambda each: each.bits, default=None)


def _surprise(own: Numbers, others: Sequence[Numbers], fine: float) -> float:
    """Each number could have been any within the spread of its column. A copy proves nothing."""
    if any(list(own) == list(row) for row in zip(*(each[:200] for each in others), strict=False)):
        return 0.0
    bits = 0.0
    for number, each in zip(own, others, strict=True):
        spread = max(*each, number) - min(*each, number)
        # Where a column repeats a value, another such is no wonder.
        usual = math.log2((len(each) + 1) / each.count(number)) if number in each else math.inf
        bits += min(math.log2(1 + spread / fine), usual)
    return bits


def _are_shares(own: Numbers, means: Numbers, fine: float) -> bool:
    total = math.fsum(means)
    return total > 0 and any(
        whole >= 10 * fine
        and not math.isclose(total, whole, rel_tol=0.02)
        and all(
            abs(whole * mean / total - n) <= 0.51 * fine for n, mean in zip(own, means, strict=True)
        )
        for whole in (1, 100)
    )


def _ranks(numbers: Numbers, sign: int) -> list[float]:
    return [1.0 + sum(sign * other > sign * number for other in numbers) for number in numbers]
