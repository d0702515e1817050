from hra.slim import bn
from hra_api.routing import Runner, computing_router

router = computing_router("SLIM")


@router.post("/bn-slim", summary="Error probabilities under uncertain, shared conditions")
async def assess_bn_slim(study: bn.Study, run: Runner) -> bn.Result:
    """SLIM with a distribution for each rating. After an error, it ranks the PSFs behind it."""
    return await run(bn.assess, study)
