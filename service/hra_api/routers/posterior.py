from fastapi import Response

from hra import network
from hra.formats.networks import files as networks
from hra_api.downloads import described, download
from hra_api.routing import Runner, computing_router
from hra_api.uploads import Upload, form

router = computing_router("Bayesian networks")

_NETWORK_FILE = "A network in BIF, GeNIe XDSL, Hugin NET or our JSON."
_EXPORTED = described("text/plain", "application/xml", "application/json")


@router.post("/posterior", summary="What most likely lay behind an error")
async def diagnose(query: network.Query, run: Runner) -> network.Result:
    """Update every node of a Bayesian network on the evidence, exactly, and rank the causes."""
    return await run(network.diagnose, query)


@router.post(
    "/posterior/file", summary="The same, from a network file", openapi_extra=form(_NETWORK_FILE)
)
async def diagnose_file(upload: Upload, run: Runner) -> network.Result:
    """Give `evidence`, `target` and the other fields of /posterior in `options`."""
    return await run(upload.answer, networks.read, network.Query, network.diagnose)


@router.post(
    "/posterior/export",
    summary="A network as a file for another tool",
    response_class=Response,
    responses=_EXPORTED,
)
async def export_network(request: networks.NetworkExport, run: Runner) -> Response:
    """Write BIF, GeNIe XDSL or our JSON, at full precision."""
    return download(await run(networks.export, request))


@router.post(
    "/posterior/export/file",
    summary="A network file in another format",
    response_class=Response,
    responses=_EXPORTED,
    openapi_extra=form(_NETWORK_FILE, '{"format": "json"}'),
)
async def convert_network(upload: Upload, run: Runner) -> Response:
    """Give the `format` to write in `options`."""
    return download(
        await run(upload.answer, networks.read_model, networks.NetworkExport, networks.export)
    )
