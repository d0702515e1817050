from fastapi import Request, Response

from hra.catalogue import EVENT_TREE, EVENT_TREE_EXPORT
from hra_api.operations import computing_router, takes_files, takes_json
from hra_api.routing import answer_files, answer_json

router = computing_router("Event trees")


@router.post("/event-tree", **takes_json(EVENT_TREE))
async def analyse_event_tree(request: Request) -> Response:
    """Find the exact chance of each sequence and outcome, with the successes counted."""
    return await answer_json(EVENT_TREE, request)


@router.post("/event-tree/file", **takes_files(EVENT_TREE))
async def analyse_event_tree_file(request: Request) -> Response:
    """Give `initiating_event`, `mission_time`, `analyses` and `uncertainty` in `options`."""
    return await answer_files(EVENT_TREE, request)


@router.post("/event-tree/export", **takes_json(EVENT_TREE_EXPORT))
async def export_event_tree(request: Request) -> Response:
    """Write the tree at full precision, for SCRAM and other tools."""
    return await answer_json(EVENT_TREE_EXPORT, request)


@router.post("/event-tree/export/file", **takes_files(EVENT_TREE_EXPORT))
async def convert_event_tree(request: Request) -> Response:
    """Give the `format` to write in `options`."""
    return await answer_files(EVENT_TREE_EXPORT, request)
