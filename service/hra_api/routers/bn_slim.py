from fastapi import Request, Response

from hra.catalogue import BN_SLIM
from hra_api.operations import computing_router, takes_files, takes_json
from hra_api.routing import answer_files, answer_json

router = computing_router("SLIM")


@router.post("/bn-slim", **takes_json(BN_SLIM))
async def assess_bn_slim(request: Request) -> Response:
    """SLIM with a distribution for each rating. After an error, it ranks the PSFs behind it."""
    return await answer_json(BN_SLIM, request)


@router.post("/bn-slim/file", **takes_files(BN_SLIM))
async def assess_bn_slim_file(request: Request) -> Response:
    """Start from /bn-slim/template. Give any other field of /bn-slim in `options`."""
    return await answer_files(BN_SLIM, request)
