from fastapi import Request, Response

from hra.catalogue import BOW_TIE
from hra_api.operations import computing_router, takes_files, takes_json
from hra_api.routing import answer_files, answer_json

router = computing_router("Bow-ties")


@router.post("/bow-tie", **takes_json(BOW_TIE))
async def analyse_bow_tie(request: Request) -> Response:
    """Find each consequence's frequency, whether it is tolerable, and which barriers matter."""
    return await answer_json(BOW_TIE, request)


@router.post("/bow-tie/file", **takes_files(BOW_TIE))
async def analyse_bow_tie_file(request: Request) -> Response:
    """Give `uncertainty`, `improvements` and whatever else the file lacks in `options`."""
    return await answer_files(BOW_TIE, request)
