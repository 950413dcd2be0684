import numpy as np
import pytest
from fastfiltering.tables import MOST_BYTES, parse_table
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

KERNEL = [[1, -2, 0.5], [3, 4, -0.25]]
PLAIN = "1,-2,0.5\n3,4,-0.25\n"
QUICK = settings(max_examples=200, deadline=None, database=None, derandomize=True)

SAVED = {
    "commas": PLAIN,
    "commas and spaces": "1, -2, 0.5\n3, 4, -0.25",
    "commas and tabs": "1,\t-2,\t0.5,\n3,\t4,\t-0.25",
    "semicolons": "1;-2;0.5\n3;4;-0.25\n",
    "decimal commas": "1;-2;0,5\n3;4;-0,25\n",
    "decimal commas and tabs": "1\t-2\t0,5\n3\t4\t-0,25\n",
    "decimal commas and spaces": "1 -2 0,5\n3 4 -0,25\n",
    "quoted decimal commas": '1,-2,"0,5"\n3,4,"-0,25"\n',
    "aligned": "  1  -2   0.5 \n  3   4  -0.25\n",
    "tabs and spaces": "1 -2\t.5\n3\t4 -.25\n",
    "fixed spaces": "1\u00a0-2\u00a00.5\n3\u00a04\u00a0-0.25\n",
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "blank lines": "\n\n1,-2,0.5\n \n3,4,-0.25\n,,\n\n",
    "title": "My kernel\n" + PLAIN,
    "title with numbers": "Sobel 3 x 3, version 2\n\n1 -2 0.5\n3 4 -0.25",
    "title with other delimiters": "Kernel; final\n" + PLAIN,
    "padded title": "3x2 kernel,,\n,,\n" + PLAIN,
    "column names": "left,centre,right\n" + PLAIN,
    "comments": "# 1 2 3\n1 -2 0.5 # top\n3 4 -0.25\n# end",
    "excel's hint": "sep=;\n1;-2;0,5\n3;4;-0,25\n",
    "margins": ",1,-2,0.5,,\n,3,4,-0.25,,\n",
    "quotes": '"1","-2","0.5"\n"3","4","-0.25"\n',
    "pandas": ",0,1,2\n0,1,-2,0.5\n1,3,4,-0.25\n",
    "write.csv": '"","V1","V2","V3"\n"1",1,-2,0.5\n"2",3,4,-0.25\n',
    "write.table": '"V1" "V2" "V3"\n"1" 1 -2 0.5\n"2" 3 4 -0.25\n',
    "markdown": "| a | b | c |\n|---|---|---|\n| 1 | -2 | 0.5 |\n| 3 | 4 | -0.25 |\n",
    "fence": f"```csv\n{PLAIN}```\n",
    "ends of statements": "1 -2 0.5;\n3 4 -0.25;\n",
    "spellings": "+1. \u22122 1/2\n3E0 0.4e+1 \u20131/4\n",
}


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_a_table_is_read_as_it_was_meant(text):
    assert parse_table(text.encode(), 3).tolist() == KERNEL


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("title", ["", "Glättung\r\n"])
def test_encodings(encoding, title):
    assert parse_table((title + PLAIN).encode(encoding)).tolist() == KERNEL


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1251"])
@pytest.mark.parametrize("text", ["1 \u20132", "1 \u20132\n", "1\u00a0-2\n", "K \u201ca\u201d\n1;\u20132"])
def test_a_short_table_is_not_taken_for_another_encoding(encoding, text):
    assert parse_table(text.encode(encoding)).tolist() == [[1, -2]]


@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("7", 2, [[7]]),
        ("1,2,1", 2, [[1, 2, 1]]),
        ("1\n2\n1", 2, [[1], [2], [1]]),
        ("1, 5\n2, 5", 2, [[1, 5], [2, 5]]),
        ("1,-1", 2, [[1, -1]]),
        ("0,1,2\n-1,0,1\n-2,-1,0", 2, [[0, 1, 2], [-1, 0, 1], [-2, -1, 0]]),
        ("1 2\n3 4\n\n5 6\n7 8", 2, [[1, 2], [3, 4], [5, 6], [7, 8]]),
        ("slice 1\n1 2\n3 4\n\n# New slice\n5 6\n7 8", 3, [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]),
    ],
)
def test_shapes(text, dimension, expected):
    assert parse_table(text.encode(), dimension).tolist() == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no row of numbers"),
        ("only words\n", "no row of numbers"),
        ("1 2 3\n4 5", "line 2 has 2 numbers and line 1 has 3"),
        ("1,,3\n4,5,6", "line 1, column 2 is empty"),
        ("1\t\t3\n\t5\t6", "line 1, column 2 is empty"),
        (",a\n1,", "line 2, column 1 is empty"),
        ("l,2,1\n2,4,2", "line 1, column 1 is 'l'"),
        ("K = 1 2 1\n2 4 2", "line 1, column 1 is 'K'"),
        ("nan nan\n1 2", "line 1, column 1 is 'nan'"),
        ("#DIV/0!,1,2\n1,2,3", "line 1, column 1 is '#DIV/0!'"),
        ("1 2 3\nthe end", "line 2, column 1 is 'the'"),
        ("1 10²", "'10²'"),
        ("1 1e999", "must be finite"),
        ("1 1/0", "must be finite"),
        ("0,25\n0,5\n0,25", "line 1 is '0,25', which may be one number or two"),
        ("0,0625,0,125\n0,125,0,25", "within numbers as well as between"),
        ("1,024;512\n512;1,024", "decimals or thousands; write 1,0240 or 1024"),
        ("1.024;512\n512;1.024", "decimals or thousands"),
        ("1.024\t512\n512\t1.024", "decimals or thousands"),
        ("a,b,c\n1,2,\n3,4,", "the column 'c' is empty"),
        ("1 024\t512\n512\t1 024", "'1 024'"),
        ("0,5;1\n0.5;1", "use one decimal mark"),
        ("0,1,2\n1,2,1\n2,4,2\n1,2,1", "may number the columns"),
        ("1 2\n3 4\n\n5 6\n7 8", "above line 4 may part slices"),
        ("slice\n1 2\n3 4\nslice\n5 6", "the slice at line 5 has 1 rows"),
        ("PK\3\4\0\0", "not text"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(text, cause):
    with pytest.raises(ValueError) as refusal:
        parse_table(text.encode(), 3)
    assert cause in str(refusal.value)


def test_a_huge_file_is_refused():
    with pytest.raises(ValueError, match=r"save it as \.npy"):
        parse_table(b"1" * (MOST_BYTES + 1))


@QUICK
@given(
    values=arrays(
        np.float64,
        array_shapes(min_dims=2, max_dims=2, max_side=5),
        elements=st.floats(allow_nan=False, allow_infinity=False) | st.integers(-2000, 2000).map(float),
    ),
    marks=st.sampled_from([(d, ".") for d in (",", ", ", ";", "\t", " ", "   ")] + [(d, ",") for d in ";\t "]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Kernel", "A 5 by 5 kernel, for edges", "# 1"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_saved_table_is_never_misread(values, marks, newline, title, encoding):
    delimiter, point = marks
    rows = [delimiter.join(repr(v).removesuffix(".0").replace(".", point) for v in row) for row in values.tolist()]
    try:
        read = parse_table(newline.join([title, *rows]).encode(encoding))
    except ValueError as refusal:
        assert " may " in str(refusal) or (point == "," and values.shape[1] == 1)  # Its commas could part columns.
    else:
        assert read.tolist() == values.tolist()


@QUICK
@given(st.binary() | st.text('0123456789+-.,;|/eE#"x \t\r\n').map(str.encode), st.integers(2, 4))
def test_anything_gives_a_kernel_or_one_line(data, dimension):
    try:
        values = parse_table(data, dimension)
    except ValueError as refusal:
        assert type(refusal) is ValueError
        assert len(str(refusal).splitlines()) == 1
    else:
        assert values.size and values.ndim in (2, 3) and np.isfinite(values).all()
