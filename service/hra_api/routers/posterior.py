from fastapi import Request, Response

from hra.catalogue import NETWORK_EXPORT, POSTERIOR
from hra_api.operations import computing_router, takes_files, takes_json
from hra_api.routing import answer_files, answer_json

router = computing_router("Bayesian networks")


@router.post("/posterior", **takes_json(POSTERIOR))
async def diagnose(request: Request) -> Response:
    """Update every node of a Bayesian network on the evidence, exactly, and rank the causes."""
    return await answer_json(POSTERIOR, request)


@router.post("/posterior/file", **takes_files(POSTERIOR))
async def diagnose_file(request: Request) -> Response:
    """Give `evidence`, `target` and the other fields of /posterior in `options`."""
    return await answer_files(POSTERIOR, request)


@router.post("/posterior/export", **takes_json(NETWORK_EXPORT))
async def export_network(request: Request) -> Response:
    """Write BIF, GeNIe XDSL or our JSON, at full precision."""
    return await answer_json(NETWORK_EXPORT, request)


@router.post("/posterior/export/file", **takes_files(NETWORK_EXPORT))
async def convert_network(request: Request) -> Response:
    """Give the `format` to write in `options`."""
    return await answer_files(NETWORK_EXPORT, request)
