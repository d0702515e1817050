"""The cells whose values are not in force, because an option takes their place."""

from collections.abc import Collection, Iterator
from typing import Any

from hra.core.errors import HraError
from hra.core.notices import bounded, short_pointer
from hra.core.schema import Notice
from hra.core.wording import quote
from hra.formats.document import Document
from hra.formats.reading import Reading
from hra.inspection.trial import Trial
from hra.inspection.wording import in_words
from hra.pipeline import Upload, read

Path = tuple[str, ...]


def notices_of(trial: Trial, upload: Upload) -> list[Notice]:
    """Readers merge options in their own ways, so the files are read again without them."""
    known = trial.method.input.model_fields
    names = [name for name, value in upload.options.items() if name in known and value != {}]
    if not names or trial.reading is None or trial.fields is None:
        return []
    # If the files cannot do without some of the options, the others may still override.
    whole = _without(names, trial, upload)
    found = []
    for name in names:
        own = whole or (_without([name], trial, upload) if names[1:] else None)
        if own is None:
            continue
        for path, value in _replaced(own.fields.get(name), trial.fields.get(name), (name,)):
            notice = _notice(path, value)
            if (located := own.locate(notice)).pointer != notice.pointer:
                found.append(located)
    return bounded(dict.fromkeys(found))


def _without(names: Collection[str], trial: Trial, upload: Upload) -> Reading | None:
    documents = [Document(d.name, d.data, d.encoding) for d in upload.documents]
    options = {name: value for name, value in upload.options.items() if name not in names}
    try:
        return read(trial.method, upload._replace(documents=documents, options=options))
    except HraError:
        return None


def _replaced(old: Any, new: Any, path: Path) -> Iterator[tuple[Path, Any]]:
    if isinstance(old, dict):
        for key, each in old.items():
            now = new.get(key) if isinstance(new, dict) else None
            yield from _replaced(each, now, (*path, key))
    elif old is not None and old != new:
        yield path, new


def _notice(path: Path, value: Any) -> Notice:
    message = f"This is not in force: the setting {quote(in_words(path[0]))} takes its place"
    if isinstance(value, str):
        message += f", with {quote(value)}"
    elif isinstance(value, int | float) and not isinstance(value, bool):
        message += f", with {repr(value).removesuffix('.0')[:30]}"
    return Notice(code="unused", message=f"{message}.", pointer=short_pointer(path))
