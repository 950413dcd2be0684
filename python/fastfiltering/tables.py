"""Reads a kernel from a table of text, as people and spreadsheets save one.

Where a table has two readings, the ValueError names the line, the cause and a cure.
"""

import csv
import itertools
import math
import re
import unicodedata
from dataclasses import dataclass

import charset_normalizer
import numpy as np
from numpy.typing import NDArray

MOST_BYTES = 1 << 24

_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "cp1256"]  # The last has every byte.
# Minus signs and dashes; then marks of no width, and the end-of-file mark of DOS.
_TYPOGRAPHY = dict.fromkeys([0x2212, *range(0x2010, 0x2015)], "-") | dict.fromkeys(
    [0xFEFF, 0xAD, 0x2060, *range(0x200B, 0x2010), 0x1A], ""
)
_DECIMAL = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"([-+]?{_DECIMAL})(?:/({_DECIMAL}))?")
_MISSING = re.compile(r"[-+]?(?:nan|inf|infinity|n/?a|null|none|true|false)|#[A-Z/0]+[!?]|#N/A|err:\d+", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TOKEN = re.compile(r"[^\s,;|\"]+")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|##+\s*[,;\t]).*")  # but not a spreadsheet's errors
_ORNAMENT = re.compile(r"[-=_+:|\s]{3,}|```\w*")  # a rule under a title, or a fence of Markdown
_SLICE = re.compile(r"[#\s\"]*(?:new )?slice\b[^,;\t]*+[,;\s]*", re.IGNORECASE)


@dataclass
class _Row:
    line: int
    cells: list[str]
    block: int  # how many blank lines lie above
    plane: int  # how many lines above name a slice


def _decode(data: bytes) -> str:
    if len(data) > MOST_BYTES:
        raise ValueError(f"it has over {MOST_BYTES} bytes, the most for a table; save it as .npy.")
    # The library would rank its readings as prose. A table is the one that is densest in digits.
    readings = map(str, charset_normalizer.from_bytes(data, cp_isolation=_ENCODINGS, threshold=math.inf))
    text = max(readings, key=lambda one: sum(map(one.count, "0123456789")) / (1 + len(one)), default="")
    if re.search(r"[\0-\x08]", text):
        raise ValueError("it is not text; a kernel is an image, a .npy file, a table of text, or a name.")
    # Wide digits and fixed spaces become plain ones. Superscripts stay, lest 10² be read as 102.
    plain = {
        ord(sign): unicodedata.normalize("NFKC", sign)
        for sign in set(text)
        if unicodedata.decomposition(sign).startswith(("<wide>", "<noBreak>")) or unicodedata.category(sign) == "Zs"
    }
    return text.translate(plain).translate(_TYPOGRAPHY)


def _shown(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:40] + "…")


def _is_word(token: str) -> bool:
    return not _MISSING.fullmatch(token) and bool(re.match(r"[(\[*=_'-]*[^\W\d_]|\d+[x×]\d", token))


def _find_delimiter(lines: list[str]) -> str:
    """One of ; | tab and comma, or a space for any run of blanks."""
    numeric = [line for line in lines if not any(map(_is_word, _TOKEN.findall(line)))] or lines
    bare = [re.sub(r'"[^"]*"', "0", line).strip() for line in numeric]
    for delimiter in ";|":
        if any(delimiter in line.strip(delimiter) for line in bare):
            return delimiter
    bare = [line.strip(";| ") for line in bare]
    if any(re.search(r",\s|\s,(?![0-9])|,-|,$", line) for line in bare):
        return ","
    # Tabs mark empty cells too, unless the writer has mixed them with spaces. A space may also group thousands.
    spaced = any(re.search(r"\S +(?![0-9]{3}\b)[^\s]", line) for line in bare)
    if any("\t" in line for line in bare) and not spaced:
        return "\t"
    return "," if any("," in line for line in bare) and not any(len(line.split()) > 1 for line in bare) else " "


def _split(number: int, line: str, delimiter: str) -> list[str]:
    line = line.strip().strip("|") if delimiter == "|" else line
    line = line if delimiter == ";" else line.rstrip("; ")  # as in MATLAB
    line = " ".join(line.split()) if delimiter == " " else line
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error as error:
        raise ValueError(f"line {number} cannot be split into cells: {error}.") from error


def _read_rows(text: str) -> tuple[list[_Row], str]:
    kept = []
    block = plane = 0
    for number, whole in enumerate(text.splitlines(), 1):
        line = _COMMENT.sub("", whole)
        if _SLICE.fullmatch(whole):
            plane += 1
        elif not _TOKEN.search(whole):
            block += 1
        elif _TOKEN.search(line) and not _ORNAMENT.fullmatch(line):
            kept.append((number, line, block, plane))
    delimiter = _find_delimiter([line for _, line, _, _ in kept])
    return [_Row(number, _split(number, line, delimiter), *place) for number, line, *place in kept], delimiter


def _is_title(row: _Row, width: int) -> bool:
    """A row of numbers with a slip in it must not pass for a title."""
    cells = [cell for cell in row.cells if cell]
    numbers = sum(bool(_NUMBER.fullmatch(cell) or _MISSING.fullmatch(cell)) for cell in cells)
    words = sum(any(map(_is_word, _TOKEN.findall(cell))) for cell in cells)
    if not words or numbers == 0:
        return words > 0
    spoken = sum(map(_is_word, _TOKEN.findall(" ".join(cells))))
    if numbers >= width:
        return spoken > 1 and words >= numbers
    return words > numbers or (len(cells) < width and _is_word(cells[0]))


def _counts_up(cells: list[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    return any(cells == [str(start + step) for step in range(len(cells))] for start in starts)


def _without_headings(rows: list[_Row]) -> list[_Row]:
    """Drops titles, and the names that pandas and R give to columns and rows."""
    width = sum(map(bool, rows[-1].cells)) if rows else 0
    titles = list(itertools.takewhile(lambda row: _is_title(row, width), rows))
    rows = rows[len(titles) :]
    if not rows:
        raise ValueError("it has no row of numbers.")
    heading = titles[-1].cells if titles else []
    if (
        len(rows) > 1
        and rows[0].cells[:1] == [""]
        and rows[1].cells[:1] == ["0"]
        and _counts_up(rows[0].cells[1:], (0,))
    ):
        heading, rows = rows[0].cells, rows[1:]
    first = [cell for row in rows for cell in row.cells[:1]]
    if len(heading) == len(rows[0].cells) > 1 and heading[0] == "" and all(heading[1:]) and all(first):
        if not _counts_up(first) and any(map(_NUMBER.fullmatch, first)):
            raise ValueError("the first column has no heading, so it may number the rows; name it, or remove it.")
        return [_Row(row.line, row.cells[1:], row.block, row.plane) for row in rows]
    numbered = all(re.fullmatch(r"V?[0-9]+", cell) for cell in heading)
    if heading and numbered and len(heading) == width - 1 and _counts_up(first):  # R's write.table
        return [_Row(row.line, row.cells[1:], row.block, row.plane) for row in rows]
    if len(heading) > 1 and all(heading) and all(len(row.cells) == len(heading) for row in rows):
        for column in (0, len(heading) - 1):
            if not any(row.cells[column] for row in rows):
                raise ValueError(f"the column {_shown(heading[column])} is empty; fill it with 0, or remove it.")
    if width > 1 and len(rows) not in (1, width) and _counts_up(rows[0].cells, (0,)):
        raise ValueError(
            f"line {rows[0].line} counts from 0, so it may number the columns; "
            "put # before it if it does, and write its 0 as 0.0 if it does not."
        )
    return rows


def _trim(rows: list[_Row]) -> None:
    """Drops the empty columns that a spreadsheet leaves around a table."""
    margin = min(next((place for place, cell in enumerate(row.cells) if cell), 0) for row in rows)
    for row in rows:
        end = max((place + 1 for place, cell in enumerate(row.cells) if cell), default=0)
        row.cells = row.cells[margin:end] or [""]  # Only its name may have been there.


def _value(cell: str, line: int, column: int) -> float:
    place = f"line {line}, column {column}"
    if not cell:
        raise ValueError(f"{place} is empty; write 0 for no weight.")
    if not (number := _NUMBER.fullmatch(cell)):
        raise ValueError(f"{place} is {_shown(cell)}; it must be a number such as -2, 0.25, 1e-3 or 1/9.")
    above, below = (float(part.replace(",", ".")) for part in number.groups("1"))
    if below == 0 or not math.isfinite(below) or not math.isfinite(above / below):
        raise ValueError(f"{place} is {_shown(cell)}; it must be finite.")
    return above / below


def _verify_marks(rows: list[_Row], delimiter: str) -> None:
    """A comma may part cells, decimals or thousands, and a point the last two."""
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    commas, points = ([(line, cell) for line, cell in cells if mark in cell] for mark in ",.")
    if commas and points:
        raise ValueError(
            f"line {commas[0][0]} has {_shown(commas[0][1])} and line {points[0][0]} has {_shown(points[0][1])}; "
            "use one decimal mark, and none for thousands."
        )
    doubtful = commas or (points if delimiter in ";\t" and len(points) < len(cells) else [])
    if doubtful and all(_GROUPED.fullmatch(cell) for _, cell in doubtful):
        line, cell = doubtful[0]
        raise ValueError(
            f"line {line} has {cell!r}, whose mark may part decimals or thousands; "
            f"write {cell}0 or {re.sub('[.,]', '', cell)}."
        )


def _verify_commas(rows: list[_Row], lines: list[str]) -> None:
    """For commas that were taken to part cells."""
    pairs = [re.fullmatch(r"[-+]?[0-9]+(,[0-9]+(?:[eE][-+]?[0-9]+)?)?", lines[row.line - 1].strip()) for row in rows]
    if all(pairs) and (found := [(row, pair) for row, pair in zip(rows, pairs, strict=True) if pair and pair[1]]):
        raise ValueError(
            f"line {found[0][0].line} is {_shown(found[0][1][0])}, which may be one number or two; "
            "put a space after each comma between numbers, or write decimals with a point."
        )
    for row in rows:
        if split := re.search(r"[0-9],0[0-9]+", re.sub(r'"[^"]*"', "", _COMMENT.sub("", lines[row.line - 1]))):
            raise ValueError(
                f"line {row.line} has {_shown(split[0])}, so commas seem to lie within numbers as well as between; "
                "part the numbers with semicolons."
            )


def _shape(rows: list[_Row], dimension: int) -> tuple[int, ...]:
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            raise ValueError(
                f"line {row.line} has {len(row.cells)} numbers and line {rows[0].line} has {width}; "
                "all rows must be equally long."
            )
    planes = [list(group) for _, group in itertools.groupby(rows, lambda row: row.plane)]
    for plane in planes:
        if len(plane) != len(planes[0]):
            raise ValueError(
                f"the slice at line {plane[0].line} has {len(plane)} rows and the first has {len(planes[0])}; "
                "all slices must be equally high."
            )
    if len(planes) > 1:
        return len(planes), len(planes[0]), width
    blocks = [list(group) for _, group in itertools.groupby(rows, lambda row: row.block)]
    if dimension > 2 and len(blocks) > 1 and all(len(block) > 1 for block in blocks):
        raise ValueError(
            f"the blank line above line {blocks[1][0].line} may part slices; "
            "write a line 'slice' above each for a 3-D kernel, or remove the blank lines for a 2-D one."
        )
    return len(rows), width


def parse_table(data: bytes, dimension: int = 2) -> NDArray[np.float64]:
    """The rows, or slices of rows, of a kernel for an image of that dimension."""
    text = _decode(data)
    rows, delimiter = _read_rows(text)
    rows = _without_headings(rows)
    if delimiter == ",":
        _verify_commas(rows, text.splitlines())
    _trim(rows)
    values = [_value(cell, row.line, column) for row in rows for column, cell in enumerate(row.cells, 1)]
    _verify_marks(rows, delimiter)
    return np.array(values, np.float64).reshape(_shape(rows, dimension))
