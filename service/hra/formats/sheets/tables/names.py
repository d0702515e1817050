"""The names that tables share, which say what each one is about and which way it is turned."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from hra.formats.sheets.grids import Cell, key
from hra.formats.sheets.tables import heads, words
from hra.formats.sheets.tables.blocks import Block

OF_OPTIONS = "options"
"""In place of an axis, for the gates and events that the options give."""
_LONGEST_NAME = 12
"""In words, of a name that is looked for inside a longer heading."""


@lru_cache(maxsize=4096)
def spellings(text: str) -> frozenset[str]:
    return frozenset((key(text), words.bare(text)))


@lru_cache(maxsize=1024)
def phrases(text: str) -> list[str]:
    """Each run of words in a text, longest first."""
    parts = "".join(c if c.isalnum() else " " for c in key(text)).split()[: 3 * _LONGEST_NAME]
    return [
        " ".join(parts[start : start + size])
        for size in range(min(len(parts), _LONGEST_NAME), 0, -1)
        for start in range(len(parts) - size + 1)
    ]


class Names:
    def __init__(self, blocks: Sequence[Block], given: Mapping[str, Iterable[str]]) -> None:
        self.scale = (1.0, 9.0)
        self.given = {axis: list(names) for axis, names in given.items()}
        self._seen: dict[str, set[Block]] = defaultdict(set)
        self._titles: set[str] = set()
        self.places: dict[str, set[tuple[Block, int]]] = defaultdict(set)
        """The columns in which each text stands."""
        for block in blocks:
            for title in (
                block.grid.sheet or "",
                *(row[0].text for row in block.titles[-1:] + block.rows[:1]),
            ):
                self._titles.update((words.bare(title), key(title.rpartition(":")[2])))
            texts = {
                (c.text, c.column)
                for row in block.rows
                for c in row
                if not c.is_stored and c.number is None
            }
            for text, column in texts:
                self.places[key(text)].add((block, column))
                self._seen[words.bare(text)].add(block)
            for pair in (
                heads.halves(
                    [c.text for row in block.rows[:1] for c in row[1:2000] if c.number is None]
                )
                or ()
            ):
                for half in pair:
                    self._seen[words.bare(half)].add(block)
        self.forget()

    def forget(self) -> None:
        """All but what the caller gave."""
        self._known: dict[str, dict[str, set[Block | None]]] = defaultdict(dict)
        self._tellers: dict[str, set[Block | None]] = defaultdict(set)
        for axis, names in self.given.items():
            self.learn(axis, names, None)

    def learn(self, axis: str, names: Iterable[str], block: Block | None) -> None:
        for name in names:
            self._tellers[axis].add(block)
            for spelling in spellings(name):
                self._known[axis].setdefault(spelling, set()).add(block)

    def are_listed(self, axis: str, but: Block) -> bool:
        return _has_other(self._tellers[axis], but)

    def knows(self, axis: str, name: str, but: Block) -> bool:
        """Whether another table, or the caller, has this name on this axis."""
        known = self._known[axis]
        return bool(known) and any(
            each in known and _has_other(known[each], but) for each in spellings(name)
        )

    def finds(self, axis: str, heading: str, but: Block) -> bool:
        """The same, for a name that may stand inside a question."""
        known = self._known[axis]
        inside = (each for each in phrases(heading) if len(each) > 2 and each in known)
        return self.knows(axis, heading, but) or any(_has_other(known[p], but) for p in inside)

    def listed_in(self, cell: Cell) -> list[str]:
        """The names in a list, if that is what a cell holds."""
        spaced = cell.text.replace("|", " ").split()
        are_spaced = len(spaced) > 1 and all(key(word) in self.places for word in spaced)
        return spaced if are_spaced else words.listed(cell.wrapped or cell.text)

    def are_titles(self, names: Sequence[str]) -> bool:
        """Whether each has a sheet or a block of its own."""
        return len(names) > 1 and all(words.bare(name) in self._titles for name in names)

    def is_elsewhere(self, text: str, but: Block) -> bool:
        """Whether it stands in another block, or is an id in the options."""
        return bool(self.echoes(text, but)) or self.knows(OF_OPTIONS, text, but)

    def echoes(self, name: str, but: Block) -> int:
        """In how many other blocks it stands, in whatever role."""
        blocks = self._seen.get(words.bare(name), set())
        return len(blocks) - (but in blocks)


def _has_other(blocks: set[Block | None], but: Block) -> bool:
    return len(blocks) > (but in blocks)


class Spelling:
    """Gives each name as the first source that has it spells it."""

    def __init__(self, *sources: Iterable[str]) -> None:
        self._spelt: dict[str, str] = {}
        self._loosely: dict[str, str] = {}
        for source in sources:
            own = {key(name): name for name in reversed(list(dict.fromkeys(source)))}
            taken = {self._spelt[each] for each in own if each in self._spelt}
            claims = defaultdict(list)
            for each in own.keys() - self._spelt.keys():
                claims[self._inside(own[each])].append(each)
            for meant, keys in claims.items():
                # "Training (1-9)" is "Training", unless another heading could be that too.
                is_meant = meant is not None and len(keys) == 1 and meant not in taken
                self._spelt |= {each: meant if meant and is_meant else own[each] for each in keys}
            for name in own.values():
                self._loosely.setdefault(words.bare(name), self._spelt[key(name)])
        self._cache: dict[str, str] = {}

    def __call__(self, name: str) -> str:
        if name not in self._cache:
            self._cache[name] = self._spelt.get(key(name), name)
        return self._cache[name]

    def _inside(self, heading: str) -> str | None:
        if not self._loosely:
            return None
        candidates = [words.bare(heading), *(each for each in phrases(heading) if len(each) > 2)]
        return next((self._loosely[each] for each in candidates if each in self._loosely), None)
