from hra import evidence
from hra_api.routing import Runner, computing_router

router = computing_router("Expert judgement")


@router.post("/fuse", summary="One opinion from several experts")
async def fuse(panel: evidence.Panel, run: Runner) -> evidence.Result:
    """Combine mass functions or scores by Dempster-Shafer theory, and show who stands apart."""
    return await run(evidence.fuse, panel)


@router.post("/fuse/pairwise", summary="Weights and probabilities from pairwise comparisons")
async def fuse_pairwise(judgements: evidence.Judgements, run: Runner) -> evidence.PairwiseResult:
    """Pool experts' fuzzy matrices by their credibility, and weigh a hierarchy of items."""
    return await run(evidence.weigh, judgements)
