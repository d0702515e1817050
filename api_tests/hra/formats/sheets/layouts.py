"""Random studies of every route, each as a JSON request and as analysts might lay it out."""

import random
from itertools import combinations, zip_longest
from statistics import fmean, stdev
from typing import NamedTuple

from api_tests.hra.formats.sheets.uploads import as_text, as_workbook

ALPHABETS = [
    [consonant + vowel for consonant in "bdfgklnprvz" for vowel in "aeiou"],
    [consonant + vowel for consonant in "бвгджклмн" for vowel in "аеиоуя"],
    list("飞机检查阀门训练压力时间经验沟通环境疲劳噪声"),
]
ANCHORS = [{"sli": 1, "hep": 0.1}, {"sli": 9, "hep": 0.0001}]


class Case(NamedTuple):
    route: str
    request: dict
    files: list
    has_decoy: bool
    is_foreign: bool


class Author:
    """Someone with a language and habits."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.syllables = self.random.choice(ALPHABETS)
        self.is_foreign = self.random.random() < 0.3
        self.wants_decoy, self.has_decoy = self.random.random() < 0.4, False
        self._used, self._words, self._stays_upright = set(), {}, False

    def name(self):
        name = "".join(self.random.choices(self.syllables, k=3)).title()
        if name in self._used:
            return self.name()
        self._used.add(name)
        return name

    def names(self, least, most, series=None):
        count = self.random.randint(least, most)
        if series and self.random.random() < 0.5:
            return [f"{series}{number}" for number in range(1, count + 1)]
        return [self.name() for _ in range(count)]

    def word(self, english):
        return self._words.setdefault(english, self.name() if self.is_foreign else english)

    def maybe_turned(self, rows):
        is_turned = self.random.random() < 0.3 and not self._stays_upright
        return [*map(list, zip_longest(*rows, fillvalue=""))] if is_turned else rows

    def wide(self, corner, across, numbers, turned_corner="PSF"):
        """`numbers` has a list for each id."""
        rows = [[corner, *across], *([name, *own] for name, own in numbers.items())]
        if self.wants_decoy and len(numbers) > 2 and len(across) > 2:
            self.has_decoy = True
            self.random.choice([self._summary_row, self._total_column, self._index])(rows)
        if (turned := self.maybe_turned(rows)) is not rows:
            turned[0][0] = self.word(turned_corner)
        return turned

    def _summary_row(self, rows):
        columns = list(zip(*rows[1:], strict=True))[1:]
        function = self.random.choice([fmean, stdev, sum])
        rows.append([self.name(), *(round(function(column), 2) for column in columns)])

    def _total_column(self, rows):
        rows[0].append(self.name())
        for row in rows[1:]:
            row.append(round(sum(row[1:]), 6))

    def _index(self, rows):
        for number, row in enumerate(rows):
            row.insert(0, number or self.name())
        self._stays_upright = True

    def long(self, header, rows):
        """With each outer name only once, or on every row."""
        if self.random.random() < 0.4:
            rows = [
                ["" if i and row[0] == rows[i - 1][0] else row[0], *row[1:]]
                for i, row in enumerate(rows)
            ]
        return [[*map(self.word, header)], *rows]

    def files(self, tables):
        """`tables` are pairs of a title that matters, or None, and rows."""
        way = self.random.choice(["stacked", "beside", "sheets", "files"])
        if way == "sheets":
            cover = {self.name(): [[self.name()], [], [self.name(), self.name()]]}
            return [as_workbook(cover | {title or self.name(): rows for title, rows in tables})]
        titled = [[[title]] * bool(title) + rows for title, rows in tables]
        delimiter = self.random.choice(",;\t")
        if way == "files":
            return [as_text(rows, delimiter) for rows in titled]
        if way == "stacked":
            return [as_text([row for rows in titled for row in (*rows, [])], delimiter)]
        widths = [max(map(len, rows)) + 1 for rows in titled]
        joined = [
            [
                cell
                for row, width in zip(level, widths, strict=True)
                for cell in (row + [""] * width)[:width]
            ]
            for level in zip_longest(*titled, fillvalue=[])
        ]
        return [as_text(joined, delimiter)]

    def anchors(self):
        rows = [[self.word("SLI"), self.word("HEP")], *([a["sli"], a["hep"]] for a in ANCHORS)]
        return None, rows


def slim(author):
    draw, word = author.random, author.word
    tasks, psfs, experts = author.names(2, 7, "T"), author.names(2, 5), author.names(3, 4, "E")
    given = {(t, p, e): draw.randint(1, 9) for t in tasks for p in psfs for e in experts}
    way = draw.choice(["wide", "wide", "long", "rows", "across", "blocks", "two rows", "survey"])
    if way in ("wide", "long"):
        experts = experts[:1]
    by_expert = {e: {t: [given[t, p, e] for p in psfs] for t in tasks} for e in experts}
    pairs = [(p, e) for p in psfs for e in experts]
    layouts = {
        "wide": lambda: author.wide(word("Task"), psfs, by_expert[experts[0]]),
        "long": lambda: author.long(
            ["Task", "PSF", "Rating"],
            [[t, p, given[t, p, experts[0]]] for t in tasks for p in psfs],
        ),
        "rows": lambda: [
            [word("Task"), word("Expert"), *psfs],
            *([t, e, *by_expert[e][t]] for t in tasks for e in experts),
        ],
        "across": lambda: [
            [word("Task"), word("PSF"), *experts],
            *([t, p, *(given[t, p, e] for e in experts)] for t in tasks for p in psfs),
        ],
        "two rows": lambda: [
            [word("Task"), *(p * (e == experts[0]) for p, e in pairs)],
            ["", *(e for _, e in pairs)],
            *([t, *(given[t, p, e] for p, e in pairs)] for t in tasks),
        ],
        "survey": lambda: [
            [word("Expert"), *(f"{t} [{p}]" for t in tasks for p in psfs)],
            *([e, *(given[t, p, e] for t in tasks for p in psfs)] for e in experts),
        ],
    }
    if way == "blocks":
        tables = [
            (e, [[word("Task"), *psfs], *([t, *by_expert[e][t]] for t in tasks)]) for e in experts
        ]
    else:
        tables = [(None, layouts[way]())]
    request = {
        "psfs": [{"id": psf} for psf in psfs],
        "tasks": [
            {"id": t, "ratings": {p: [given[t, p, e] for e in experts] for p in psfs}}
            for t in tasks
        ],
        "calibration": ANCHORS,
    }
    if draw.random() < 0.5:
        request["weights"] = {psf: draw.randint(5, 60) / 100 for psf in psfs}
        weights = author.maybe_turned(
            [[word("PSF"), word("Weight")], *map(list, request["weights"].items())]
        )
    else:
        scores = {e: [draw.randint(4, 20) * 5 for _ in psfs] for e in author.names(2, 4, "Expert ")}
        request["expert_weights"] = _sources(psfs, scores)
        weights = author.wide(word("Expert"), psfs, scores)
    return request, [*tables, (None, weights), author.anchors()]


def _sources(across, scores):
    return [{"id": e, "scores": dict(zip(across, own, strict=True))} for e, own in scores.items()]


def fuse(author):
    frame = author.names(2, 5)
    scores = {e: [author.random.randint(1, 9) for _ in frame] for e in author.names(2, 6, "E")}
    if author.random.random() < 0.7:
        rows = author.wide(author.word("Expert"), frame, scores, "Hypothesis")
    else:
        cells = [[e, *pair] for e, own in scores.items() for pair in zip(frame, own, strict=True)]
        rows = author.long(["Expert", "Hypothesis", "Score"], cells)
    return {"frame": frame, "sources": _sources(frame, scores)}, [(None, rows)]


def pairwise(author):
    draw, word = author.random, author.word
    items, experts = author.names(3, 5, "C"), author.names(1, 3, "E")
    pairs = list(combinations(range(len(items)), 2))
    matrices = {e: [[1] * len(items) for _ in items] for e in experts}
    is_full = draw.random() < 0.6
    for matrix in matrices.values():
        for i, j in pairs:
            ratio = draw.randint(2, 7)
            one, other = draw.sample([ratio, f"1/{ratio}"], 2)
            matrix[i][j], matrix[j][i] = one, other if is_full else None
    rows = {
        e: [
            [item, *("" if c is None else c for c in row)]
            for item, row in zip(items, matrices[e], strict=True)
        ]
        for e in experts
    }
    extra, way = [], draw.choice(["stacked", "plain", "long", "versus"])
    if author.wants_decoy and way in ("stacked", "plain"):
        author.has_decoy, extra = True, [author.name()]
        for own in rows.values():
            shares = [draw.random() + 0.1 for _ in own]
            for row, share in zip(own, shares, strict=True):
                row.append(round(share / sum(shares), 3))
    layouts = {
        "stacked": [
            [word("Expert"), word("Item"), *items, *extra],
            *([e, *row] for e in experts for row in rows[e]),
        ],
        "long": [
            [*map(word, ["Expert", "Item A", "Item B", "Value"])],
            *([e, items[i], items[j], matrices[e][i][j]] for e in experts for i, j in pairs),
        ],
        "versus": [
            [word("Expert"), *(f"{items[i]} vs {items[j]}" for i, j in pairs)],
            *([e, *(matrices[e][i][j] for i, j in pairs)] for e in experts),
        ],
    }
    tables = (
        [(e, [["", *items, *extra], *rows[e]]) for e in experts]
        if way == "plain"
        else [(None, layouts[way])]
    )
    comparison = {"items": items, "matrices": matrices}
    return {"experts": [{"id": e} for e in experts], "comparisons": [comparison]}, tables


def bn_slim(author):
    draw, word = author.random, author.word
    tasks, psfs = author.names(2, 4, "T"), author.names(2, 3)
    weights = {task: [draw.randint(5, 60) / 100 for _ in psfs] for task in tasks}
    way = draw.choice(["moments", "counts", "votes"])
    if way == "moments":
        priors = [{"mean": draw.randint(35, 65) / 10, "sd": draw.randint(8, 18) / 10} for _ in psfs]
        rows = author.maybe_turned(
            [
                [*map(word, ["PSF", "Mean", "SD"])],
                *([psf, *prior.values()] for psf, prior in zip(psfs, priors, strict=True)),
            ]
        )
    elif way == "counts":
        priors = [
            {"ratings": [2, 5, 8], "counts": [draw.randint(1, 20) for _ in range(3)]} for _ in psfs
        ]
        rows = [
            [word("PSF"), 2, 5, 8],
            *([psf, *prior["counts"]] for psf, prior in zip(psfs, priors, strict=True)),
        ]
    else:
        experts = author.names(3, 5, "E")
        votes = [[draw.randint(1, 9) for _ in experts] for _ in psfs]
        priors = [
            {"ratings": sorted(set(v)), "counts": [v.count(r) for r in sorted(set(v))]}
            for v in votes
        ]
        rows = [
            [word("PSF"), *experts],
            *([psf, *own] for psf, own in zip(psfs, votes, strict=True)),
        ]
    request = {
        "psfs": [{"id": psf, "prior": prior} for psf, prior in zip(psfs, priors, strict=True)],
        "tasks": [{"id": t, "weights": dict(zip(psfs, weights[t], strict=True))} for t in tasks],
        "calibration": ANCHORS,
    }
    return request, [
        (None, rows),
        (None, author.wide(word("Task"), psfs, weights)),
        author.anchors(),
    ]


def fault_tree(author):
    draw, word = author.random, author.word
    inputs = {gate: [] for gate in author.names(1, 4, "G")}
    for position, gate in enumerate(list(inputs)[1:], 1):
        inputs[draw.choice(list(inputs)[:position])].append(gate)
    events = {}
    for own in inputs.values():
        fresh = {name: draw.randint(1, 90) / 1000 for name in author.names(2, 3)}
        own += fresh
        events |= fresh
    logic = {gate: draw.choice(["AND", "OR", f"2oo{len(own)}"]) for gate, own in inputs.items()}
    parents = {name: gate for gate, own in inputs.items() for name in own}
    shown = {e: draw.choice([p, f"{round(p * 1000)}\xd710^-3"]) for e, p in events.items()}
    listed = [[word("Event"), word("Probability")], *map(list, shown.items())]
    widest = max(map(len, inputs.values()))
    layouts = [
        [
            [
                [*map(word, ["Gate", "Type", "Inputs"])],
                *([g, logic[g], "; ".join(inputs[g])] for g in inputs),
            ],
            listed,
        ],
        [
            [
                [word("Gate"), word("Type"), *(f"{word('Input')} {n + 1}" for n in range(widest))],
                *([g, logic[g], *inputs[g]] for g in inputs),
            ],
            listed,
        ],
        [
            author.long(
                ["Gate", "Type", "Input"],
                [[g, logic[g], name] for g in inputs for name in inputs[g]],
            ),
            listed,
        ],
        [
            [
                [*map(word, ["ID", "Type", "Inputs", "Probability"])],
                *([g, logic[g], ", ".join(inputs[g]), "-"] for g in inputs),
                *([e, word("Basic"), "-", p] for e, p in shown.items()),
            ]
        ],
        [
            [
                [*map(word, ["Node", "Parent", "Gate", "Probability"])],
                *(
                    [n, parents.get(n, ""), logic.get(n, ""), shown.get(n, "")]
                    for n in (*inputs, *events)
                ),
            ]
        ],
    ]
    types = {
        g: {"type": "atleast", "min": 2} if "oo" in logic[g] else {"type": logic[g].lower()}
        for g in inputs
    }
    request = {
        "top": next(iter(inputs)),
        "gates": [{"id": gate, "inputs": own} | types[gate] for gate, own in inputs.items()],
        "events": [{"id": event, "probability": p} for event, p in events.items()],
    }
    return request, [(None, rows) for rows in draw.choice(layouts)]


STUDIES = {
    "slim": slim,
    "fuse": fuse,
    "fuse/pairwise": pairwise,
    "bn-slim": bn_slim,
    "fault-tree": fault_tree,
}


def case(route, seed):
    author = Author(f"{route} {seed}")
    request, tables = STUDIES[route](author)
    return Case(route, request, author.files(tables), author.has_decoy, author.is_foreign)
