from fastapi import Request, Response

from hra.catalogue import FUSE, PAIRWISE
from hra_api.operations import computing_router, takes_files, takes_json
from hra_api.routing import answer_files, answer_json

router = computing_router("Expert judgement")


@router.post("/fuse", **takes_json(FUSE))
async def fuse(request: Request) -> Response:
    """Combine mass functions or scores by Dempster-Shafer theory, and show who stands apart."""
    return await answer_json(FUSE, request)


@router.post("/fuse/pairwise", **takes_json(PAIRWISE))
async def fuse_pairwise(request: Request) -> Response:
    """Pool experts' fuzzy matrices by their credibility, and weigh a hierarchy of items."""
    return await answer_json(PAIRWISE, request)


@router.post("/fuse/file", **takes_files(FUSE))
async def fuse_file(request: Request) -> Response:
    """Start from /fuse/template. Give any other field of /fuse in `options`."""
    return await answer_files(FUSE, request)


@router.post("/fuse/pairwise/file", **takes_files(PAIRWISE))
async def fuse_pairwise_file(request: Request) -> Response:
    """Start from /fuse/pairwise/template. Give any other field of /fuse/pairwise in `options`."""
    return await answer_files(PAIRWISE, request)
