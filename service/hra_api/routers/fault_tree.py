from fastapi import Request, Response

from hra.catalogue import FAULT_TREE, TREE_EXPORT
from hra_api.operations import computing_router, takes_files, takes_json
from hra_api.routing import answer_files, answer_json

router = computing_router("Fault trees")


@router.post("/fault-tree", **takes_json(FAULT_TREE))
async def analyse_fault_tree(request: Request) -> Response:
    """Find the exact top probability, minimal cut and path sets, and each event's importance."""
    return await answer_json(FAULT_TREE, request)


@router.post("/fault-tree/file", **takes_files(FAULT_TREE))
async def analyse_fault_tree_file(request: Request) -> Response:
    """Give `mission_time`, `top`, `analyses`, `list` and `histogram` in `options`."""
    return await answer_files(FAULT_TREE, request)


@router.post("/fault-tree/export", **takes_json(TREE_EXPORT))
async def export_fault_tree(request: Request) -> Response:
    """Write the tree at full precision, for SCRAM and other tools."""
    return await answer_json(TREE_EXPORT, request)


@router.post("/fault-tree/export/file", **takes_files(TREE_EXPORT))
async def convert_fault_tree(request: Request) -> Response:
    """Give the `format` to write in `options`."""
    return await answer_files(TREE_EXPORT, request)
