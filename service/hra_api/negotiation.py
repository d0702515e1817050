"""The form of answer that a caller asks for, by query and by headers."""

from starlette.requests import Request

from hra.catalogue import AnyEntry, Export
from hra.core.errors import invalid
from hra.core.wording import quote
from hra.pipeline import Wanted
from hra.reports.writing import MEDIA_TYPES
from hra_api import problems

VARY = {"Vary": "Accept, Accept-Encoding"}

_FORMATS = {media_type: format for format, media_type in MEDIA_TYPES.items()}


def wanted_by(request: Request, entry: AnyEntry) -> Wanted:
    query, is_export = request.query_params, isinstance(entry, Export)
    for name in query:
        if is_export or name not in ("format", "table") or len(query.getlist(name)) > 1:
            advice = (
                "Give `format` in the body."
                if is_export
                else 'It takes one "format" and one "table".'
            )
            message = f"This route cannot take the parameter {quote(name)}. {advice}"
            raise invalid("unknown_field", message)
    if is_export:
        return Wanted()
    format = query["format"] if "format" in query else _accepted_format(request)
    return Wanted(format, query.get("table") or None)


def method_named(request: Request) -> str | None:
    query = request.query_params
    for name in query:
        if name != "method" or len(query.getlist(name)) > 1:
            message = f'This route cannot take the parameter {quote(name)}. It takes one "method".'
            raise invalid("unknown_field", message)
    return query.get("method") or None


def takes_gzip(request: Request) -> bool:
    weights = _weights(request, "accept-encoding")
    return weights.get("gzip", weights.get("*", 0)) > 0


def _accepted_format(request: Request) -> str:
    """Browsers and HTTP libraries list HTML among other types by habit, and must still get JSON."""
    weights = _weights(request, "accept")
    named = [kind for kind, weight in weights.items() if weight > 0 and kind != problems.MEDIA_TYPE]
    if named and all(kind in _FORMATS for kind in named):
        return _FORMATS[max(named, key=weights.__getitem__)]
    return "json"


def _weights(request: Request, header: str) -> dict[str, float]:
    """What a header lists, each with its `q` (RFC 9110, section 12.4.2)."""
    weights = {}
    for listed in ",".join(request.headers.getlist(header)).lower().replace(" ", "").split(","):
        name, _, parameters = listed.partition(";")
        weight = f";{parameters}".partition(";q=")[2].partition(";")[0]
        try:
            weights[name] = float(weight or 1)
        except ValueError:
            weights[name] = 1
    weights.pop("", None)
    return weights
