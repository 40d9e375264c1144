import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import AnalysisError
from analysis.files import limits, read_tables

ROWS = [["t/°C", "x1", "p/Pa"], ["78.25", "0.5", "101325"], ["-1.5", "0.125", "99000"]]
VALUES = [[78.25, -1.5], [0.5, 0.125], [101325, 99000]]


def values(table):
    return [column.numbers().tolist() for column in table.columns]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("separator", "mark"),
    [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), ("|", "."), ("   ", ",")],
)
def test_every_encoding_separator_and_decimal_mark(encoding, separator, mark):
    text = "\r\n".join(separator.join(row).replace(".", mark) for row in ROWS)
    (table,) = read_tables(text.encode(encoding))
    assert values(table) == VALUES
    assert [(c.name, c.unit) for c in table.columns] == [("t", "°C"), ("x1", ""), ("p", "Pa")]


def test_title_units_empty_rows_and_footnotes():
    (table,) = read_tables(
        "Run 7, by Ana,,\nPressure,101.3,kPa\n\nT,x1,y1\n(K),-,-\n351.2,0.5,0.6*\n,,\n"
        "352.2,0.4,n/a\nMean,0.45,0.6\n* repeated,,\n"
    )
    assert table.title == "Run 7, by Ana\nPressure, 101.3, kPa"
    assert table.footnotes == ("Mean, 0.45, 0.6", "* repeated")
    assert list(table.lines) == [6, 8]
    assert table.column("T").unit == "K"
    np.testing.assert_array_equal(table.column("y1").numbers(), [0.6, np.nan])


def test_a_long_preamble_does_not_hide_the_separator():
    (table,) = read_tables("some words here\n" * 500 + "a,b\n1,2\n")
    assert values(table) == [[1], [2]]


def test_headings_with_spaces_stay_whole_between_spaces():
    (table,) = read_tables("T / K  y1 (mol %)  p [k Pa]\n351.2 50 101\n")
    assert [column.header for column in table.columns] == ["T / K", "y1 (mol %)", "p [k Pa]"]


def test_timestamps_and_words_stay_text():
    (table,) = read_tables("time,state,T\n2026-01-31 09:00:00,on,1.5\n2026-01-31 09:00:01,off,2\n")
    assert [column.is_numeric for column in table.columns] == [False, False, True]
    assert table.columns[0].cells[1] == "2026-01-31 09:00:01"


@pytest.mark.parametrize(
    ("cells", "decimal", "expected"),
    [
        (["1,234.5", "2,000"], None, [1234.5, 2000]),
        (["1.234,5", "2.000"], None, [1234.5, 2000]),
        (["101 325", "99'000"], None, [101325, 99000]),
        (["1,333", "1,4"], None, [1.333, 1.4]),
        (["−1.5E−2", ".5"], None, [-0.015, 0.5]),
        (["101,325", "99,000"], "point", [101325, 99000]),
        (["101,325", "99,000"], "comma", [101.325, 99]),
    ],
)
def test_grouped_digits(cells, decimal, expected):
    text = "x\tp\n" + "".join(f"0.5\t{cell}\n" for cell in cells)
    assert read_tables(text, decimal=decimal)[0].column("p").numbers().tolist() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\tp\n0.5\t101,325\n", "could be 101.325 or 101325.*--decimal"),
        ("x;p\n0,5;101.325\n", "could be 101.325 or 101325"),
        ("x,T\n0.5,351\n0.4,35l.2\n0.3,353\n", "Line 3, column 'T': '35l.2' is not a number"),
        ("x,T\n0.5,351\nO.4,352\n0.3,353\n", "Line 3, column 'x'"),
        ("x,T,p\n0.5,351,1\n0,4,352,1\n", "Line 3 has 4 values under 3 headings"),
        ("x T p\n0.5 351 1\n0.4 1\n", "Line 3 has 2 values under 3 headings"),
        ('x,T\n"0.5,351\n0.4,352\n0.3,353\n', "Line 2 has an unclosed quotation mark"),
        ("x,T\n0.5,1e999\n", "too large"),
        ("x,T\n", "no rows of numbers"),
        ("\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\x01", "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old xls"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(AnalysisError, match=message):
        values(read_tables(text)[0])


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(AnalysisError, match=r"absent\.csv: It cannot be opened"):
        read_tables(tmp_path / "absent.csv")


def test_another_code_page_on_request():
    data = "Teplota měřená;x\n1,5;0,5\n".encode("cp1250")
    assert read_tables(data, encoding="cp1250")[0].columns[0].header == "Teplota měřená"


def test_a_workbook_with_numbers_text_and_times():
    moment = datetime.datetime(2026, 1, 31, 9, 30)
    rows = [[], [None, "when", "nD", "x"], [None, moment, 1.333, "0,5"], [None, moment, 1.345, 1]]
    (table,) = read_tables(workbook(Notes=[["read me"]], Data=rows))
    assert table.column("when").cells[0] == "2026-01-31T09:30:00"
    assert table.column("nD").numbers().tolist() == [1.333, 1.345]
    assert table.column("x").numbers().tolist() == [0.5, 1]
    assert list(table.lines) == [3, 4]


def test_a_choice_of_sheet_is_never_guessed():
    data = workbook(First=[["a", "b"], [1, 2]], Second=[["a", "b"], [3, 4]])
    with pytest.raises(AnalysisError, match=r"First, Second.*--sheet"):
        read_tables(data)
    assert values(read_tables(data, sheet="second")[0]) == [[3], [4]]
    assert values(read_tables(data, sheet="1")[0]) == [[1], [2]]


def test_a_formula_never_calculated_is_not_an_empty_cell():
    (table,) = read_tables(workbook(Data=[["a", "b", "c"], [1, 2, "=A2+B2"]]))
    with pytest.raises(AnalysisError, match="formula with no saved value"):
        values(table)


@pytest.mark.parametrize(
    ("limit", "source"),
    [
        ("MAX_BYTES", "a,b\n1,2\n" * 5),
        ("MAX_ROWS", "a,b\n" + "1,2\n" * 20),
        ("MAX_COLUMNS", "1," * 20 + "\n"),
        ("MAX_CELLS", "1,2,3\n" * 5),
        ("MAX_CELL_LENGTH", "a" * 20 + ",b\n1,2\n"),
        ("MAX_TABLES", "a,b\n1,2\n\n" * 20),
        ("MAX_UNPACKED_BYTES", workbook(Data=[[1, 2]])),
        ("MAX_XML_DEPTH", "<a>\n" * 20),
        ("MAX_XML_ELEMENTS", "<a>\n" + "<b/>" * 20),
    ],
    ids=lambda value: value if str(value).startswith("MAX") else "",
)
def test_limits(monkeypatch, limit, source):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(AnalysisError, match="more than 10 "):
        read_tables(source)


def test_an_archive_that_is_no_workbook():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("content.xml", "<a/>")
    with pytest.raises(AnalysisError, match="not an xlsx workbook"):
        read_tables(buffer.getvalue())


@given(
    st.lists(st.tuples(*[st.floats(-1e6, 1e6)] * 3), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), (" ", ".")]),
)
def test_any_numbers_come_back_exactly(rows, style):
    separator, mark = style
    lines = [["a", "b", "c"], *([repr(value).replace(".", mark) for value in row] for row in rows)]
    (table,) = read_tables("".join(separator.join(line) + "\n" for line in lines))
    assert values(table) == [list(column) for column in zip(*rows, strict=True)]
