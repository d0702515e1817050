"""Bow-ties for the tests, awkward ones among them. All numbers are illustrative."""

import random

from api_tests.hra.reports.samples import LABELS
from hra import bow_tie

CLASSES = [
    {"id": str(number), "at_least": edge}
    for number, edge in enumerate([0, 1e-9, 1e-7, 1e-5, 1e-3], 1)
]


def line(before, after, events, *, frequency=1, gates=None, consequence=None, **more):
    """One threat and one consequence. `events` is {id: probability or fields}."""
    return {
        "top": "Off the route",
        "threats": [{"id": "t", "frequency": frequency, "barriers": list(before)}],
        "consequences": [
            {"id": "c", "severity": "negligible", "barriers": list(after)} | (consequence or {})
        ],
        "gates": [
            {"id": name, "type": kind, "inputs": inputs}
            for name, (kind, *inputs) in (gates or {}).items()
        ],
        "events": [
            {"id": name} | (given if isinstance(given, dict) else {"probability": given})
            for name, given in events.items()
        ],
    } | more


def one_radio(**more):
    return line(
        ["No warning"],
        ["No stop"],
        {"Radio fails": 0.01, "Brief skipped": 0.1, "Driver late": 0.05},
        gates={
            "No warning": ("or", "Radio fails", "Brief skipped"),
            "No stop": ("or", "Radio fails", "Driver late"),
        },
        frequency=1e-3,
        consequence={"severity": "major", "given": 0.1, "matrix_severity": "C"},
        matrix={"likelihoods": CLASSES},
        **more,
    )


def analyse(model):
    return bow_tie.analyse(bow_tie.Study(**model))


def warned(result, code):
    return [warning.message for warning in result.warnings if warning.code == code]


def crowded(names, threats, consequences, across):
    """The names are the ids of everything."""
    draw = random.Random(0)

    def ends(count):
        for number in range(count):
            barriers = draw.sample(names, min(draw.randint(across - 1, across), len(names)))
            yield {"id": f"{names[number % len(names)]} {number}", "barriers": barriers}

    return {
        "top": names[0],
        "threats": [end | {"frequency": draw.random() / 3e5} for end in ends(threats)],
        "consequences": [
            end | {"severity": "catastrophic", "matrix_severity": draw.choice("AAC")}
            for end in ends(consequences)
        ],
        "events": [{"id": name, "probability": 10 ** -draw.uniform(0, 4)} for name in names],
        "escalations": [
            {"id": condition, "barrier": names[-1], "controls": names[3:-1][:3]}
            for condition in names[:-1][:3]
        ],
        "matrix": {"likelihoods": CLASSES},
    }


_GRID = {
    "likelihoods": [
        {"id": f"L{n}-", "name": "Rather rare", "at_least": n / 7e3} for n in range(12)
    ],
    "bands": {f"Band {n}": [f"L{n}-{s}" for s in "ABCDEFGHIJKL"] for n in range(11)},
}
AWKWARD = {
    f"{kind}-{size[0]}": crowded(names, *size)
    for kind, names in LABELS.items()
    for size in ((2, 2, 2), (30, 9, 8))
} | {
    "bare": line([], [], {"idle": 0.5}),
    "never": line("a", "b", {"a": 0, "b": 1}, frequency=0, flights_per_year=1, uncertainty={}),
    "extremes": line("ab", "c", {"a": 1e-300, "b": 0.9999, "c": 1e-20}, flights_per_year=1),
    "huge": line([], "a", {"a": 1}, frequency=1e18, limits={"negligible": 1e-30}),
    "own-matrix": crowded(LABELS["many"], 3, 40, 1) | {"matrix": _GRID},
    "four-causes": line(
        "abcdef",
        "ghijkl",
        dict.fromkeys("wxyz", 0.1),
        gates=dict.fromkeys("abcdefgh", ("or", *"wxyz"))
        | {
            name: ("or", *"wxyz".replace(own, "")) for name, own in zip("ijkl", "wxyz", strict=True)
        },
        escalations=[{"id": "w", "barrier": "a"}],
    ),
    "longest-lines": crowded(LABELS["many"], 2, 2, 50),
}
