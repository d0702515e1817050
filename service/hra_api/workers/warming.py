"""Runs each method before any caller does. A worker that cannot is never offered a request."""

import gc
import json
from collections.abc import Iterator
from functools import cache
from itertools import product

from hra import pipeline
from hra.catalogue import ENTRIES, AnyEntry, Method
from hra.formats.document import Document
from hra.inspection import inspect
from hra_api import examples


@cache
def warm_up(*, with_kernels: bool) -> None:
    """With the kernels, that is every format too. Without, it is the least that starts quickly."""
    for entry in ENTRIES.values():
        if with_kernels:
            _exercise(entry)
        elif not entry.needs_kernels:
            pipeline.run(entry, next(_bodies(entry)))
    # Garbage is collected between requests only. A large one makes many objects and few cycles, and
    # walking them over and over would double its time.
    gc.freeze()
    gc.disable()


def _exercise(entry: AnyEntry) -> None:
    if entry.warm_up:
        entry.warm_up()
    outcomes = [pipeline.run(entry, body) for body in _bodies(entry)]
    if isinstance(entry, Method):
        for outcome, format in product(outcomes, pipeline.MEDIA_TYPES):
            pipeline.write(outcome, pipeline.Wanted(format))
        if entry.template:
            template = Document("template", examples.workbook(entry.template))
            pipeline.run(entry, pipeline.Upload([template], {}))
        inspect(pipeline.Upload([Document("example", next(_bodies(entry)))], {}), entry.name)


def _bodies(entry: AnyEntry) -> Iterator[bytes]:
    """The first example, and then the variants that reach the other kernels."""
    described = examples.described()[f"/{entry.name}"]
    yield examples.text(next(iter(described)))
    for name, about in described.items():
        for changes in about.get("warm_up", ()):
            yield json.dumps(examples.body(name) | changes).encode()
