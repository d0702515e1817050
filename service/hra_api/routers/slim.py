from fastapi import Request, Response

from hra.catalogue import SLIM
from hra_api.operations import computing_router, takes_files, takes_json
from hra_api.routing import answer_files, answer_json

router = computing_router("SLIM")


@router.post("/slim", **takes_json(SLIM))
async def assess_slim(request: Request) -> Response:
    """Weigh each task's ratings into a success likelihood index, and calibrate it to a HEP."""
    return await answer_json(SLIM, request)


@router.post("/slim/file", **takes_files(SLIM))
async def assess_slim_file(request: Request) -> Response:
    """Start from /slim/template. Give any other field of /slim in `options`."""
    return await answer_files(SLIM, request)
