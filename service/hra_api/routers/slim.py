from hra import slim
from hra_api.routing import Runner, computing_router

router = computing_router("SLIM")


@router.post("/slim", summary="Error probability of each task")
async def assess_slim(study: slim.Study, run: Runner) -> slim.Result:
    """Weigh each task's ratings into a success likelihood index, and calibrate it to a HEP."""
    return await run(slim.assess, study)
