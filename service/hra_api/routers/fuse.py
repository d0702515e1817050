from hra import evidence
from hra.formats.sheets import readers
from hra_api.routing import Runner, computing_router
from hra_api.uploads import TABLES, Upload, form

router = computing_router("Expert judgement")


@router.post("/fuse", summary="One opinion from several experts")
async def fuse(panel: evidence.Panel, run: Runner) -> evidence.Result:
    """Combine mass functions or scores by Dempster-Shafer theory, and show who stands apart."""
    return await run(evidence.fuse, panel)


@router.post("/fuse/pairwise", summary="Weights and probabilities from pairwise comparisons")
async def fuse_pairwise(judgements: evidence.Judgements, run: Runner) -> evidence.PairwiseResult:
    """Pool experts' fuzzy matrices by their credibility, and weigh a hierarchy of items."""
    return await run(evidence.weigh, judgements)


@router.post(
    "/fuse/file", summary="The same as /fuse, from spreadsheets", openapi_extra=form(TABLES)
)
async def fuse_file(upload: Upload, run: Runner) -> evidence.Result:
    """Start from /fuse/template. Give any other field of /fuse in `options`."""
    return await run(upload.answer, readers.fuse, evidence.Panel, evidence.fuse)


@router.post(
    "/fuse/pairwise/file",
    summary="The same as /fuse/pairwise, from spreadsheets",
    openapi_extra=form(TABLES),
)
async def fuse_pairwise_file(upload: Upload, run: Runner) -> evidence.PairwiseResult:
    """Start from /fuse/pairwise/template. Give any other field of /fuse/pairwise in `options`."""
    return await run(upload.answer, readers.pairwise, evidence.Judgements, evidence.weigh)
