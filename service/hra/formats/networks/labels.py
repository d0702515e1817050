"""Carries ids of any text through formats that allow only identifiers.

A node that loses something when written gets a property `hra`: percent-encoded JSON that maps
the written identifiers back. A name that is later changed in another tool simply stays changed.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import quote, unquote

from hra.core.errors import HraError
from hra.core.request import Input
from hra.formats.document import Document
from hra.network.plain import PlainNode

PROPERTY = "hra"


class _Label(Input):
    id: dict[str, str] = {}
    states: dict[str, str] = {}
    name: str | None = None
    note: str | None = None
    adverse: str | None = None
    ranked: bool = True


def encode(
    node: PlainNode, written_id: str, written_states: dict[str, str], note: str | None
) -> str | None:
    label = _Label(
        id={written_id: node.id} if written_id != node.id else {},
        states={written: state for state, written in written_states.items() if written != state},
        name=node.name,
        note=note,
        ranked=node.ranked,
        adverse=node.adverse and written_states[node.adverse],
    ).model_dump(exclude_defaults=True)
    return quote(json.dumps(label, separators=(",", ":")), safe="") if label else None


def restore(nodes: list[dict[str, Any]], encoded: Sequence[str | None], document: Document) -> None:
    # Gates that another tool added refer to states by their written names.
    if any(encoded) and any("noisy_max" in node for node in nodes):
        message = "Noisy-MAX nodes were added to this export, so its ids stay as they are written."
        document.warn(None, "unused", message)
        return
    ids: dict[str, str] = {}
    for node, text in zip(nodes, encoded, strict=True):
        if text is not None and (label := _decoded(text, document)):
            ids[node["id"]] = label.id.get(node["id"], node["id"])
            node |= {"name": label.name, "note": label.note, "ranked": label.ranked}
            if label.adverse is not None and label.adverse in node["states"]:
                node["adverse"] = label.states.get(label.adverse, label.adverse)
            elif "adverse" in node:
                node["adverse"] = label.states.get(node["adverse"], node["adverse"])
            node["states"] = [label.states.get(state, state) for state in node["states"]]
    for node in nodes if ids else ():
        node["id"] = ids.get(node["id"], node["id"])
        node["parents"] = [ids.get(parent, parent) for parent in node["parents"]]


def _decoded(text: str, document: Document) -> _Label | None:
    with suppress(HraError):
        return _Label.from_json(unquote(text))
    document.warn(None, "unused", f'A property "{PROPERTY}" is damaged, and was passed over.')
    return None
