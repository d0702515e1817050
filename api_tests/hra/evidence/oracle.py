"""The rules straight from their definitions, by enumeration in exact fractions."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import prod, sqrt


def discounted(masses, reliability, frame):
    result = Counter({focal: mass * reliability for focal, mass in masses.items()})
    result[frame] += 1 - reliability
    return +result


def picks(sources):
    for pick in product(*(source.items() for source in sources)):
        yield pick, frozenset.intersection(*(s for s, _ in pick)), prod(m for _, m in pick)


def conflict(sources):
    return sum(mass for _, common, mass in picks(sources) if not common)


def average(sources):
    return {focal: Fraction(mass, len(sources)) for focal, mass in sum(sources, Counter()).items()}


def combine(rule, sources, frame):
    if rule == "mean":
        return average(sources)
    if rule == "murphy":
        return combine("dempster", [average(sources)] * len(sources), frame)
    result = Counter()
    for pick, common, mass in picks(sources):
        if common:
            result[common] += mass
        elif rule == "yager":
            result[frame] += mass
        elif rule == "dubois_prade":
            result[frozenset.union(*(focal for focal, _ in pick))] += mass
        elif rule == "pcr6":
            for focal, own in pick:
                result[focal] += mass * own / sum(m for _, m in pick)
        elif rule == "conflict_redistribution":
            result.update({focal: mass * share for focal, share in average(sources).items()})
    return {focal: mass / result.total() for focal, mass in result.items()}


def jousselme(first, second):
    gaps = {focal: first.get(focal, 0) - second.get(focal, 0) for focal in {*first, *second}}
    square = sum(gaps[a] * gaps[b] * Fraction(len(a & b), len(a | b)) for a in gaps for b in gaps)
    return sqrt(square / 2)
