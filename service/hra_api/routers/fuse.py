from hra import evidence
from hra_api.routing import Runner, computing_router

router = computing_router("Expert judgement")


@router.post("/fuse", summary="One opinion from several experts")
async def fuse(panel: evidence.Panel, run: Runner) -> evidence.Result:
    """Combine mass functions or scores by Dempster-Shafer theory, and show who stands apart."""
    return await run(evidence.fuse, panel)
