from fastapi import APIRouter, Response

from hra.catalogue import METHODS
from hra.reports.spreadsheets import XLSX
from hra.templates import Template
from hra_api.examples import workbook

router = APIRouter(tags=["Spreadsheet templates"])


def _serve(name: str, template: Template) -> None:
    stem = name.replace("/", "-")

    @router.get(
        f"/{name}/template",
        summary=f"A filled-in workbook for /{name}/file",
        operation_id=f"{stem.replace('-', '_')}_template",
        response_class=Response,
        responses={200: {"description": "It uploads as it is.", "content": {XLSX: {}}}},
    )
    def download() -> Response:
        headers = {"Content-Disposition": f'attachment; filename="{stem}.xlsx"'}
        return Response(workbook(template), media_type=XLSX, headers=headers)


for _method in METHODS:
    if _method.template:
        _serve(_method.name, _method.template)
