import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from api_tests.hra.formats.grids.building import read
from hra.formats.sheets.grids import Cell, Date, key, parse_number


def cell(text: str) -> Cell:
    return read(f'a\tb\n"{text}"\t1')[0].at(2, 0)


NUMBERS = [
    (0.002, ["0.002", "0,002", ".002", "2E-3", "2e-03", "0.2%", "0,2 %", "1/500", "+0.002"]),
    (2e-3, ["2\xd710^-3", "2 x 10⁻³", "2·10^-3", "2*10^(-3)", "2,0 \xd7 10^\u22123", "2*10**-3"]),
    (1e-3, ["10⁻³", "10^{-3}"]),
    (1000, ["10³", "1 000", "1\u202f000", "1'000", "1,000.0", "1.000,0"]),
    (0.5, ["½", "1/2", "1 / 2", "1\u20442", "\uff10\uff0e\uff15", "50\uff05"]),
    (1.5, ["1½", "1 ½", "1 1/2"]),
    (0.4, ["1/2.5", "1/2,5"]),
    (-0.5, ["\u22120.5", "-½", "\u20130,5"]),
    (1234567, ["1,234,567", "1.234.567", "1 234 567"]),
    (1234.5, ["1,234.5", "1.234,5", "1 234,5"]),
]


@pytest.mark.parametrize(("text", "value"), [(t, value) for value, ways in NUMBERS for t in ways])
def test_a_number_as_people_write_it(text, value):
    assert parse_number(text).value == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    "text",
    [
        *("", "-", "%", ".", "nan", "inf", "1e999", "1_0", "0x10", "1/0", "1/2/3", "1.2.3", "--1"),
        *("1,2,3", "12,34.5", "1,234,5", "1 23", "1 2", "3-5", "2³", "2x10-3", "5%%", "①", "1₂"),
        "9" * 5_000,
    ],
    ids=lambda text: text[:10],
)
def test_what_is_no_number(text):
    assert parse_number(text) is None


def test_a_number_says_how_it_was_written():
    written = ["1,234", "1.234", "0,234", "1,2340", "1234,567", "1,234.5", "1 234", "1/3"]
    assert [t for t in written if parse_number(t).may_be_thousands] == ["1,234", "1.234"]
    assert [t for t in written if parse_number(t).is_fraction] == ["1/3"]
    assert [parse_number(t).mark for t in written] == [*",.,,,.", "", ""]


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_any_float_comes_back_exactly(value, mark):
    assert parse_number(repr(value).replace(".", mark)).value == value
    assert parse_number(repr(value).replace("e", " \xd7 10^")).value == value


@given(st.text("0123456789.,/%^eEx-+ ½⁻³'"))
def test_any_text_gives_a_finite_number_or_none(text):
    assert (number := parse_number(text)) is None or math.isfinite(number.value)


@pytest.mark.parametrize(
    ("written", "seen"),
    [
        ("\xa0No\xa0alarm\u200b ", "No alarm"),
        ("Trai\xadning_x000D_", "Training"),
        ("Time \n pressure", "Time pressure"),
        ("\u200dT\u200c1\ufeff", "T1"),
        *((same, same) for same in ("a  b", "\uff21\uff11", "m²", "E_x0041_", "甲\u3000乙")),
        ("\u0645\u06cc\u200c\u0631\u0648\u062f",) * 2,
    ],
)
def test_text_is_as_it_is_seen(written, seen):
    assert cell(written).text == seen


def test_a_list_keeps_its_lines():
    assert (cell("1\n234").wrapped, cell("1\n234").number) == ("1\n234", None)


def test_a_key_ignores_case_width_and_spacing():
    assert key(" \uff34ime_\xa0PRES\xadSURE\n") == "time pressure"


@pytest.mark.parametrize(
    "text",
    [
        *("#REF!", "#N/A", "#DIV/0!", "#NAME?", "#BEZUG!", "#NV", "#¡VALOR!", "#N/D", "#ЗНАЧ!"),
        *("#ÜBERLAUF!", "Err:502", "#####"),
    ],
)
def test_an_error_value_is_a_fault(text):
    assert cell(text).fault


@pytest.mark.parametrize(
    "text", ["#", "#1", "#A", "#ID", "#why?", "1.2.3", "1/2/3", "2 out", "May"]
)
def test_an_id_is_no_fault_and_no_date(text):
    assert (cell(text).fault, cell(text).date) == (None, None)


@pytest.mark.parametrize(
    ("text", "date"),
    [
        *((text, Date(None, 1, 3)) for text in ("3-Jan", "03. Jan", "03-janv", "1月3日", "03.янв")),
        ("Oct-01", Date(month=10)),
        ("2026-01-03 00:00:00", Date(2026, 1, 3)),
        ("01/03/2026", Date(2026)),
        ("1/3/26", Date()),
    ],
)
def test_a_date_says_only_what_is_certain(text, date):
    assert (cell(text).date, cell(text).number) == (date, None)


def test_a_dash_is_not_an_empty_cell():
    assert [cell(text).is_dash for text in ("-", "\u2014", "\uff0d", "", "-1")] == [1, 1, 1, 0, 0]
