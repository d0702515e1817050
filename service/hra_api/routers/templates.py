from collections.abc import Callable

from fastapi import APIRouter, Response

from hra.reports.spreadsheets import XLSX
from hra_api.examples.templates import TEMPLATES, workbook

router = APIRouter(tags=["Spreadsheet templates"])


def _download(route: str) -> Callable[[], Response]:
    def download() -> Response:
        disposition = f'attachment; filename="{route[1:].replace("/", "-")}.xlsx"'
        return Response(
            workbook(route), media_type=XLSX, headers={"Content-Disposition": disposition}
        )

    return download


for _route in TEMPLATES:
    router.get(
        f"{_route}/template",
        summary=f"A filled-in workbook for {_route}/file",
        operation_id=f"{_route[1:].replace('/', '_').replace('-', '_')}_template",
        response_class=Response,
        responses={200: {"description": "It uploads as it is.", "content": {XLSX: {}}}},
    )(_download(_route))
