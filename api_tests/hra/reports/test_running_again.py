"""An xlsx report is an input too. The expected answer is always that of a JSON request."""

import datetime
import io
import json

import openpyxl
import pytest
from openpyxl.styles import Font

from api_tests.hra.reports import random_requests, samples
from api_tests.hra.reports.samples import AWKWARD, EXAMPLES, METHODS, reported
from hra import pipeline
from hra.catalogue import ENTRIES
from hra.core import limits
from hra.core.errors import InvalidInputError
from hra.core.layout import Layout
from hra.formats.document import Document
from hra.reports import workbook
from hra.reports.spreadsheets import as_xlsx
from hra.reports.writing import sheets_of


def run(route, body):
    return pipeline.run(ENTRIES[route[1:]], json.dumps(body).encode())


def upload(route, *files, layout=None, **options):
    documents = [Document("report.xlsx", data) for data in files]
    return pipeline.run(ENTRIES[route[1:]], pipeline.Upload(documents, options, layout))


def filed(outcome):
    return pipeline.write(outcome, pipeline.Wanted("xlsx")).body


def said(outcome):
    answer = outcome.output
    codes = sorted(warning.code for warning in answer.warnings)
    return answer.model_dump(exclude={"warnings", "reading"}), codes


def refusal(*arguments, **options):
    with pytest.raises(InvalidInputError) as raised:
        upload(*arguments, **options)
    return raised.value.errors[0]


class Analyst:
    """Holds an example both as a request and as its report, to change them alike."""

    def __init__(self, name):
        self.route, body = EXAMPLES[name]
        self.body = json.loads(json.dumps(body))
        self.book = openpyxl.load_workbook(io.BytesIO(filed(run(self.route, body))))

    def cell(self, title, row, header):
        sheet = self.book[title]
        headers = [cell.value for cell in sheet[1]]
        if header not in headers:
            headers.append(sheet.cell(1, len(headers) + 1, header).value)
        if isinstance(row, str):
            row = [cell.value for cell in sheet["A"]].index(row) + 1
        return sheet.cell(row, headers.index(header) + 1)

    def add(self, title, cells):
        row = self.book[title].max_row + 1
        for header, value in cells.items():
            self.cell(title, row, header).value = value

    def saved(self):
        self.book.save(file := io.BytesIO())
        return file.getvalue()

    def answer(self):
        return upload(self.route, self.saved())

    def agrees(self):
        return said(self.answer()) == said(run(self.route, self.body))


def assert_runs_again(route, body):
    first = run(route, body)
    second = upload(route, filed(first))
    assert said(second) == said(first)
    assert said(upload(route, filed(second))) == said(first)


@pytest.mark.parametrize("name", [*EXAMPLES, *(name for name in AWKWARD if "many-" not in name)])
def test_a_report_gives_the_same_answer(name):
    assert_runs_again(*(EXAMPLES | AWKWARD)[name])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("route", METHODS)
def test_so_does_that_of_a_random_request(route, seed):
    assert_runs_again(route, random_requests.request(route, seed))


def test_every_awkward_text_is_kept_as_an_id_a_member_and_a_header():
    texts = random_requests.TEXTS
    assert_runs_again("/fuse", samples.panel(dict.fromkeys(texts, 1), dict.fromkeys(texts, 2)))
    assert_runs_again("/slim", samples.study({text: {"x": 3} for text in texts}))


def test_a_list_too_long_for_a_cell_gets_rows():
    draws = [1 / (n + 3) for n in range(2_000)]
    events = {"a": {"probability": 0.01, "draws": draws}, "b": -0.0, "c": 5e-324}
    assert_runs_again("/fault-tree", samples.tree({"top": ("or", *events)}, events))


def test_ratings_weights_anchors_and_settings_are_edited():
    study = Analyst("pushback")
    study.cell("Input tasks", 2, "ratings / Training").value = "4,5"
    study.body["tasks"][0]["ratings"]["Training"] = 4.5
    study.cell("Input weights", "Training", "value").value = 0.9
    study.body["weights"]["Training"] = 0.9
    study.cell("Input calibration", 2, "hep").value = "20%"
    study.body["calibration"][0]["hep"] = 0.2
    study.add("Input calibration", {"sli": 5, "hep": 0.001})
    study.body["calibration"].append({"sli": 5, "hep": 0.001})
    study.cell("Input settings", "scale / max", "value").value = 10
    study.cell("Input settings", "uncertainty / samples", "value").value = 200
    study.body |= {"scale": {"max": 10}, "uncertainty": {"samples": 200}}
    assert study.agrees()


def test_tasks_and_experts_are_added_and_deleted():
    study = Analyst("towing")
    study.book["Input tasks"].delete_rows(3)
    study.book["Input expert weights"].delete_rows(2)
    del study.body["tasks"][1], study.body["expert_weights"][0]
    ratings = {psf["id"]: 5 for psf in study.body["psfs"]}
    study.add("Input tasks", {"task": 99} | {f"ratings / {psf}": 5 for psf in ratings})
    study.body["tasks"].append({"id": "99", "ratings": ratings})
    assert study.agrees()


def test_events_and_gates_are_added():
    tree = Analyst("wing-strike")
    top = next(gate for gate in tree.body["gates"] if gate["id"] == tree.body["top"])
    tree.add("Input events", {"event": "a;b", "beta / alpha": 1, "beta / beta": 99})
    tree.add("Input gates", {"gate": "New", "type": "or", "inputs": '"a;b"'})
    tree.cell("Input gates", top["id"], "inputs").value += "\nNew"
    tree.body["events"].append({"id": "a;b", "beta": {"alpha": 1, "beta": 99}})
    tree.body["gates"].append({"id": "New", "type": "or", "inputs": ["a;b"]})
    top["inputs"].append("New")
    assert tree.agrees()


def test_an_id_that_became_a_number_is_doubted():
    study = Analyst("pushback")
    study.cell("Input tasks", 2, "task").value = 1.10
    assert said(study.answer())[1] == ["doubtful_value"]


def test_small_numbers_survive_twenty_decimals():
    body = samples.tree({"top": ("and", "a", "b")}, {"a": 1.23456789012345e-12, "b": 0.123456789})
    book = openpyxl.load_workbook(io.BytesIO(filed(first := run("/fault-tree", body))))
    for cell in (cell for sheet in book for row in sheet for cell in row):
        if isinstance(cell.value, float):
            cell.value = round(float(f"{cell.value:.15g}"), 20)  # as LibreOffice saves an .ods
    book.save(file := io.BytesIO())
    assert said(upload("/fault-tree", file.getvalue())) == said(first)


def test_what_is_left_of_a_deleted_row_is_doubted():
    panel = Analyst("incident-cause")
    panel.book["Input sources"].delete_rows(2)
    del panel.body["sources"][0]
    (answer, codes), (expected, _) = said(panel.answer()), said(run(panel.route, panel.body))
    assert answer == expected
    assert "doubtful_row" in codes


def test_a_matrix_whose_items_were_reordered_is_doubted():
    panel = Analyst("ramp-hazards")
    items = panel.body["comparisons"][0]["items"]
    panel.cell("Input comparisons", 2, "items").value = "; ".join(reversed(items))
    assert "doubtful_row" in said(panel.answer())[1]


@pytest.mark.parametrize("name", ["turnaround", "ramp-hazards", "missed-pin"])
def test_no_changed_number_goes_unnoticed(name):
    analyst = Analyst(name)
    before = said(analyst.answer())
    for sheet in analyst.book:
        numbers = [cell for row in sheet for cell in row if type(cell.value) in (int, float)]
        for cell in [c for c in numbers if not sheet.cell(1, c.column).value.endswith("no.")][-1:]:
            kept, cell.value = cell.value, cell.value * 0.999 or 0.001
            try:
                outcome = said(analyst.answer()) != before
            except InvalidInputError as refused:
                outcome = sheet.title in str(refused)
            assert outcome, (sheet.title, cell.coordinate)
            cell.value = kept


def test_a_changed_copy_is_refused_and_a_changed_result_doubted():
    study = Analyst("pushback")
    study.cell("Anchors", 2, "Fitted HEP").value = 0.5
    error = refusal("/slim", study.saved())
    assert error.pointer == "report.xlsx:Anchors!A1"
    assert 'Edit "Input calibration" instead' in error.message
    del study.book["Anchors"]
    assert study.agrees()
    study.cell("HEPs", 2, "HEP").value = 0.5
    study.book.create_sheet("More tasks")["A1"] = "Task"
    assert said(study.answer())[1] == ["doubtful_edit", "doubtful_table"]


@pytest.mark.parametrize(
    ("sheet", "place", "value", "code"),
    [
        ("Input tasks", "A3", "Connect towbar", "duplicate_id"),
        ("Input tasks", "A3", None, "missing"),
        ("Input tasks", "A3", datetime.date(2024, 1, 2), "invalid_value"),
        ("Input tasks", "A1", "name", "wrong_shape"),
        ("Input tasks", "H2", 3, "wrong_shape"),
        ("Input tasks", "D2", "high", "wrong_type"),
        ("Input tasks", "D2", "50%", "ambiguous_number"),
        ("Input tasks", "D2", "1,234", "ambiguous_number"),
        ("Input tasks", "D2", "=1+1", "invalid_value"),
        ("Input calibration", "D2", 2, "out_of_range"),
    ],
)
def test_a_bad_edit_is_refused_at_its_cell(sheet, place, value, code):
    study = Analyst("pushback")
    study.book[sheet][place] = value
    error = refusal("/slim", study.saved())
    assert (error.code, error.pointer) == (code, f"report.xlsx:{sheet}!{place}")


def test_nothing_is_given_twice_or_struck_out():
    study = Analyst("pushback")
    study.add("Input settings", {"setting": "weights / Training", "value": 0.1})
    assert refusal("/slim", study.saved()).code == "conflicting_fields"
    study.book["Input tasks"]["A2"].font = Font(strike=True)
    assert "struck out" in refusal("/slim", study.saved()).message


def test_the_guide_and_the_inputs_must_stay():
    study = Analyst("pushback")
    del study.book["Input weights"]
    assert '"Input weights" is gone' in refusal("/slim", study.saved()).message
    study.book["Guide"].delete_rows(3)
    assert '"Guide" was changed' in refusal("/slim", study.saved()).message


@pytest.mark.parametrize("name", ["wing-strike", "missed-pin"])
def test_a_report_exports_as_its_request_does(name):
    route, body = EXAMPLES[name]
    exports = [
        upload(f"{route}/export", file, format="json").output.text
        for file in (filed(run(route, body)), json.dumps(body).encode())
    ]
    assert exports[0] == exports[1]


def test_options_replace_what_the_workbook_holds():
    study = Analyst("pushback")
    options = {"calibration": samples.UPWARD, "improvements": {}}
    expected = run("/slim", study.body | options)
    assert said(upload("/slim", study.saved(), **options)) == said(expected)


def test_a_report_goes_alone_to_its_own_route_with_its_own_reading():
    file = Analyst("pushback").saved()
    assert "Upload it to /slim/file" in refusal("/posterior", file).message
    assert refusal("/slim", file, file).code == "conflicting_fields"
    first = upload("/slim", file)
    assert said(upload("/slim", file, layout=first.output.reading)) == said(first)
    other = Layout(tables=[{"sheet": "Ratings", "kind": "ratings"}])
    assert refusal("/slim", file, layout=other).pointer == "/layout"


@pytest.mark.parametrize("route", METHODS)
def test_a_report_without_a_guide_is_refused(route):
    made = reported(*next(each for each in EXAMPLES.values() if each[0] == route))
    error = refusal(route, as_xlsx(sheets_of(made.report, made.answer)))
    assert "release 0.1.0" in error.message


@pytest.mark.parametrize(
    ("module", "limit"),
    [(limits, "FILED_VALUES"), (limits, "SHEET_CELLS"), (workbook, "UPLOADABLE_BYTES")],
)
def test_a_request_too_large_is_reported_but_cannot_be_run_again(module, limit, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(module, limit, 5)
        study = Analyst("pushback")
    assert study.book.sheetnames[-2:] == ["Anchors", "Guide"]
    error = refusal("/slim", study.saved())
    assert (error.code, "too large for a workbook" in error.message) == ("limit_exceeded", True)
