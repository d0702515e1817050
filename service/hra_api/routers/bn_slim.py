from hra.formats.sheets import readers
from hra.slim import bn
from hra_api.routing import Runner, computing_router
from hra_api.uploads import TABLES, Upload, form

router = computing_router("SLIM")


@router.post("/bn-slim", summary="Error probabilities under uncertain, shared conditions")
async def assess_bn_slim(study: bn.Study, run: Runner) -> bn.Result:
    """SLIM with a distribution for each rating. After an error, it ranks the PSFs behind it."""
    return await run(bn.assess, study)


@router.post(
    "/bn-slim/file", summary="The same as /bn-slim, from spreadsheets", openapi_extra=form(TABLES)
)
async def assess_bn_slim_file(upload: Upload, run: Runner) -> bn.Result:
    """Start from /bn-slim/template. Give any other field of /bn-slim in `options`."""
    return await run(upload.answer, readers.bn_slim, bn.Study, bn.assess)
