"""Bytes to text, and text to rows of cells."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from analysis.errors import AnalysisError
from analysis.files import limits
from analysis.files.numbers import is_value

Row = tuple[int, list[str]]  # the line number, and the cells

SPACES = " "
SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([\t;|,])"?[^\S\n]*(?=\n)', re.IGNORECASE)
_SAMPLE_LINES = 300


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = encoding or _detect_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise AnalysisError(
            f"{encoding!r} is not an encoding. Try utf-8, utf-16, or a code page such as cp1252."
        ) from None
    except UnicodeError:
        raise AnalysisError(
            f"It is not {encoding} text. Name its encoding with --encoding, such as cp1250, "
            "or save it as UTF-8."
        ) from None
    if _CONTROL.search(text.rstrip("\0")):
        raise AnalysisError("It is not a text file or a workbook. Save the table as CSV or xlsx.")
    return text.rstrip("\0"), encoding


def _detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for encoding, high_bytes in (("UTF-16-LE", head[1::2]), ("UTF-16-BE", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Digits, units and the degree sign are the same in all the European Windows code pages.
        return "Windows-1252"
    return "UTF-8"


def split_rows(text: str) -> tuple[Iterator[Row], str]:
    """The rows, and the separator between their cells."""
    text = _INVISIBLE.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n")
    text = text.replace("\r", "\n")
    limits.refuse_beyond(text.count("\n"), limits.MAX_ROWS, "rows")
    if declared := _DECLARED_SEPARATOR.match(text):
        return _rows(text[declared.end() :], declared[1]), declared[1]
    with_digits = (line[:5000] for line in io.StringIO(text) if re.search(r"\d", line))
    sample = [line.rstrip("\n") for line in islice(with_digits, _SAMPLE_LINES)]
    separator = max(SEPARATOR_NAMES, key=lambda candidate: _score(sample, candidate))
    return _rows(text, separator), separator


def _score(lines: list[str], separator: str) -> float:
    """How much of the sample falls apart into values."""
    score = 0.0
    for line in lines:
        cells = _split_line(line, separator)
        filled = [cell.strip() for cell in cells if cell.strip()]
        if len(cells) > 1 and filled:
            score += sum(map(is_value, filled)) / len(filled)
            # A tab or a semicolon is seldom there by chance; a comma may be a decimal mark.
            score += 1.0 if separator in "\t;|" and any(map(is_value, filled)) else 0.0
    # Spaces also split a timestamp or a name, so they must win clearly.
    return score * 0.6 if separator == SPACES else score


def _split_line(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return line.split()
    return next(csv.reader([line.replace("\0", "")], delimiter=separator, skipinitialspace=True))


def _rows(text: str, separator: str) -> Iterator[Row]:
    if separator == SPACES:
        for number, line in enumerate(io.StringIO(text), 1):
            yield number, _words(line)
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:
                _refuse_swallowed_rows(cells, separator, number)
            yield number, [cell.strip() for cell in cells]
            number = reader.line_num + 1
    except csv.Error:
        raise AnalysisError(
            f"Line {number} has a cell that never ends. Look for an unclosed quotation mark."
        ) from None


def _refuse_swallowed_rows(cells: list[str], separator: str, number: int) -> None:
    """A cell may hold a line break, but a stray quotation mark would hide whole rows in one."""
    for cell in cells:
        for line in cell.split("\n")[1:]:
            if sum(is_value(part.strip()) for part in line.split(separator)) > 1:
                raise AnalysisError(f"Line {number} has an unclosed quotation mark.")


_WORD = re.compile(r'"([^"]*)"|(\S+)')


def _words(line: str) -> list[str]:
    """Split at spaces, but keep a heading such as "T / K" or "y1 (mol %)" whole."""
    limits.refuse_beyond(len(line), limits.MAX_CELL_LENGTH * 10, "characters in a line")
    words = [quoted or bare for quoted, bare in _WORD.findall(line)]
    if words and words[0] in ("#", "%", "//"):
        del words[0]
    if any(map(is_value, words)) or all(word[:1] in "([" for word in words):
        return words
    cells: list[str] = []
    for word in words:
        last = cells[-1][-100:] if cells else ""
        is_open = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        if last and (word[:1] in "([/" or last.endswith("/") or is_open):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells
