"""The page for analysts: files that call the public routes, as any other client would."""

from functools import cache
from importlib.resources import files

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from hra.reports.page import style_source

router = APIRouter(include_in_schema=False)

_MEDIA_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "js": "text/javascript",
    "svg": "image/svg+xml",
}


@router.get("/app")
async def page() -> Response:
    return _served("index.html")


@router.get("/app/")
async def to_the_page(request: Request) -> Response:
    """Its links are relative, so that they hold under any prefix."""
    return RedirectResponse(request.scope.get("root_path", "") + "/app")


@router.get("/app/{name}")
async def part_of_the_page(name: str) -> Response:
    if name not in _files() or name.endswith(".html"):
        raise HTTPException(404)
    return _served(name)


def _served(name: str) -> Response:
    headers = {
        "Content-Security-Policy": _policy(),
        "Referrer-Policy": "no-referrer",
        # Old modules must not meet new ones after an upgrade.
        "Cache-Control": "no-cache",
    }
    return Response(_files()[name], headers=headers, media_type=_MEDIA_TYPES[_suffix(name)])


@cache
def _files() -> dict[str, bytes]:
    folder = (files("hra_api") / "page").iterdir()
    return {each.name: each.read_bytes() for each in folder if _suffix(each.name) in _MEDIA_TYPES}


def _suffix(name: str) -> str:
    return name.rpartition(".")[2]


def _policy() -> str:
    """A report's frame inherits this, so it names the one style sheet that reports have."""
    return (
        f"default-src 'none'; script-src 'self'; style-src 'self' {style_source()}; "
        "img-src 'self'; connect-src 'self'; frame-src blob:; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types report"
    )
