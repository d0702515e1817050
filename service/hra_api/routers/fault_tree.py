from fastapi import Response

from hra import fault_tree
from hra.formats.trees import files as fault_trees
from hra_api.downloads import described, download
from hra_api.routing import Runner, computing_router
from hra_api.uploads import Upload, form

router = computing_router("Fault trees")

_TREE_FILES = "Open-PSA files, tables in CSV, TSV or xlsx, or a saved JSON body."
_EXPORTED = described("application/xml", "application/json")


@router.post("/fault-tree", summary="The chance of an accident, and its minimal causes")
async def analyse_fault_tree(study: fault_tree.Study, run: Runner) -> fault_tree.Result:
    """Find the exact top probability, minimal cut and path sets, and each event's importance."""
    return await run(fault_tree.analyse, study)


@router.post(
    "/fault-tree/file",
    summary="The same, from Open-PSA files or spreadsheets",
    openapi_extra=form(_TREE_FILES),
)
async def analyse_fault_tree_file(upload: Upload, run: Runner) -> fault_tree.Result:
    """Give `mission_time`, `top`, `analyses` and `list` in `options`."""
    return await run(upload.answer, fault_trees.read, fault_tree.Study, fault_tree.analyse)


@router.post(
    "/fault-tree/export",
    summary="A fault tree as an Open-PSA file",
    response_class=Response,
    responses=_EXPORTED,
)
async def export_fault_tree(tree: fault_trees.TreeExport, run: Runner) -> Response:
    """Write the tree at full precision, for SCRAM and other tools."""
    return download(await run(fault_trees.export, tree))


@router.post(
    "/fault-tree/export/file",
    summary="Fault-tree files in another format",
    response_class=Response,
    responses=_EXPORTED,
    openapi_extra=form(_TREE_FILES, '{"format": "json"}'),
)
async def convert_fault_tree(upload: Upload, run: Runner) -> Response:
    """Give the `format` to write in `options`."""
    return download(
        await run(upload.answer, fault_trees.read_model, fault_trees.TreeExport, fault_trees.export)
    )
