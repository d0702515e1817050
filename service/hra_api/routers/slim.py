from hra import slim
from hra.formats.sheets import readers
from hra_api.routing import Runner, computing_router
from hra_api.uploads import TABLES, Upload, form

router = computing_router("SLIM")


@router.post("/slim", summary="Error probability of each task")
async def assess_slim(study: slim.Study, run: Runner) -> slim.Result:
    """Weigh each task's ratings into a success likelihood index, and calibrate it to a HEP."""
    return await run(slim.assess, study)


@router.post(
    "/slim/file", summary="The same as /slim, from spreadsheets", openapi_extra=form(TABLES)
)
async def assess_slim_file(upload: Upload, run: Runner) -> slim.Result:
    """Start from /slim/template. Give any other field of /slim in `options`."""
    return await run(upload.answer, readers.slim, slim.Study, slim.assess)
