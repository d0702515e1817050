"""Patches the simple faults in a copy of a request, so that the rest of it can be checked.

A patched request only ever yields more errors. It is never computed.
"""

import copy
from contextlib import suppress
from typing import Any

from hra.core.schema_faults import SchemaFault


def patched(data: Any, faults: list[SchemaFault]) -> Any:
    root = copy.copy(data)
    copies = {id(root)}
    for fault in faults:
        parent = root
        for step in fault.place[:-1]:
            if id(parent[step]) not in copies:
                parent[step] = copy.copy(parent[step])
                copies.add(id(parent[step]))
            parent = parent[step]
        _patch(parent, fault)
    return root


def _patch(parent: Any, fault: SchemaFault) -> None:
    key = fault.place[-1]
    if fault.code in ("unknown_field", "unknown_choice"):
        value = parent.pop(key)
        if fault.meant is not None:
            parent.setdefault(fault.meant, value)
    elif key == "id":
        parent[key] = str(parent[key])
    elif fault.code in ("wrong_type", "out_of_range"):
        if isinstance(parent[key], str):
            with suppress(ValueError):
                parent[key] = float(parent[key])
                return
        # 1 is valid as a probability, a weight and a count. As a scale it would fault every rating.
        if "scale" not in fault.place:
            parent[key] = 1
