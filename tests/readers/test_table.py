import datetime
import itertools
import random
import zipfile

import openpyxl
import pytest

from weldsif.errors import InputError
from weldsif.readers import text
from weldsif.readers.table import read_table, text_source, workbook
from weldsif.readers.table.numbers import to_number, to_numbers

VALUES = [[0.5, 1.0, 2.25], [-10.0, 194.0, 0.03]]


@pytest.fixture(params=["in one block", "in many blocks"])
def read(request, tmp_path, monkeypatch):
    """Each text is also read as a big file is: from the disk, and cut at arbitrary places."""
    if request.param == "in many blocks":
        monkeypatch.setattr(text, "_BLOCK_BYTES", 7)
        monkeypatch.setattr(text, "_KEPT_BYTES", 8)

    def read(content, saved_as="utf-8", **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode(saved_as))
        return read_table(path, **options)

    return read


@pytest.fixture
def save(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return save


def columns(table):
    return [table.numbers(column).tolist() for column in range(table.width)]


def edit_sheet(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))


@pytest.mark.parametrize(
    "content",
    [
        "x,y\n0.5,-10\n1,194\n2.25,0.03\n",
        "x;y\r\n0,5;-10\r\n1;194\r\n2,25;0,03",
        "x\ty\r0,5\t-10\r1\t194\r2,25\t0,03\r",
        "  x    y\n 0.5  -10\n   1  194\n2.25\t0.03\n",
        "x y\n0,5 -10\n1 194\n2,25 0,03\n",
        "x\t\ty\n0.5\t\t-10\n1\t\t194\n2.25\t0.03\n",
        "x, y\n0.5, -10\n1, 194\n2.25, 0.03\n",
        "x , y\n0.5 , -10\n1 , 194\n2.25 , 0.03\n",
        "x,\ty\n0.5,\t-10\n1,\t194\n2.25,\t0.03\n",
        '"x","y"\n"0,5","-10"\n1,194\n"2,25","0,03"\n',
        '"x" "y"\n"0.5" -10\n1 194\n2.25 0.03\n',
        "x,y,\n0.5,-10,\n1,194\n2.25,0.03,,\n,,\n",
        "sep=;\nx;y\n0.5;-10\n1;194\n2.25;0.03\n",
        "Test 12 of 14, left toe, 2 mm\n\nx,y\n0.5,-10\n1,194\n2.25,0.03\n",
        "Report;\nThickness;12\nx;y\n0,5;-10\n1;194\n2,25;0,03\n",
        '# a\n% b\nx,y\n! 5" c\n0.5,-10\n// d\n1,194\n \n2.25,0.03\n',
        "# x y\n0.5 -10\n1 194\n2.25 0.03\n",
        "x    y\n---- ----\n0.5 -10\n1 194\n2.25 0.03\n",
        "x,y\n5.00D0-01,−10\n+1.,194.D0\n.225E+01,3d-2\n",
    ],
)
def test_every_spelling_gives_the_same_table(read, content):
    table = read(content)
    assert (table.names, table.units, len(table)) == (("x", "y"), (None, None), 3)
    assert columns(table) == VALUES


@pytest.mark.parametrize(
    "header",
    [
        "crack depth [mm],stress (MPa)\n1.5,2",
        "crack depth (mm) stress (MPa)\n1.5 2",
        "crack depth,stress\nmm,MPa\n1.5,2",
        "Title,\ncrack depth,stress\n[mm],(MPa)\n1.5,2",
        "crack depth [mm]   stress (MPa)\n1.5 2",
        '"crack depth [mm]" stress (MPa)\n1.5 2',
        "crack depth  stress\n[mm] [MPa]\n1.5 2",
        "# crack depth;stress\n# mm;MPa\n1,5;2",
    ],
)
def test_units(read, header):
    table = read(header)
    assert (table.names, table.units) == (("crack depth", "stress"), ("mm", "MPa"))
    assert columns(table) == [[1.5], [2]]


@pytest.mark.parametrize(
    ("content", "decimal", "expected"),
    [
        ("  +0\n +56\n  -1\n", None, [[0, 56, -1]]),
        ("load\n1,5\n-0,25\n3\n", None, [[1.5, -0.25, 3]]),
        ("Channel 1\n1.5\n2\n", None, [[1.5, 2]]),
        ("1,234\n2,345\n", ",", [[1.234, 2.345]]),
        ("1,234\n2,345\n", ".", [[1, 2], [234, 345]]),
        ("range,cycles\n100,200\n80,500\n", None, [[100, 80], [200, 500]]),
        ("1,234;5\n2,5;6\n", None, [[1.234, 2.5], [5, 6]]),
        ("1.234;5\n2.345;6\n", ".", [[1.234, 2.345], [5, 6]]),
        ("a,2c\n1.5,2\n", None, [[1.5], [2]]),
    ],
)
def test_numbers(read, content, decimal, expected):
    assert columns(read(content, decimal=decimal)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,234\n", 'line 1: "1,234" may be one number or two.*decimal = ","'),
        ("load\n1,234\n2,345\n", 'line 2.*"1,234" may have a decimal comma'),
        ("Stress, MPa\n1,5\n2,5\n", "line 2.*one number or two"),
        ("a;n\n100;1.000\n80;20.000\n", 'line 2.*"1.000" may have a decimal point'),
        ("a\tn\n100\t500\n80\t20.000\n", 'line 3.*"20.000" may have a decimal point'),
        ("a;n\n0,5;1.000\n", 'line 2.*"1.000" has a point, but "0,5"'),
        ('a,n\n0.5,"1,000"\n', 'line 2.*"1,000" has a comma, but "0.5"'),
        ("a,n\n1.5,1,000\n2.5,2,000\n", "line 1.*which have 3 cell"),
        ("1.5 1 000\n2.5 2 000\n", "line 1.*thousands separator"),
        ("load\n1,180.5\n2,300.25\n", "line 2.*thousands separator"),
        ("load\n1 180\n2 300\n", "line 2.*thousands separator"),
        ("about 12\n2\n3\n", 'line 1.*"about 12"'),
        ("x12.5\n2\n3\n", 'line 1.*"x12.5"'),
        ("time,load\n12:00,1\n12:01,2\nTotal,3\n", "line 4.*sum up"),
        ("x,y,z\n0.5,1\n1.5,2\n", "line 1.*which have 2 cell"),
        ("0.1,1.2x\n0.2,1.3\n0.3,1.4\n", 'line 1, column 2: "1.2x"'),
        ("O.1,l.2\n0.2,1.3\n0.3,1.4\n", 'line 1, column 1: "O.1"'),
        ("abc,1.2\n0.2,1.3\n0.3,1.4\n", "line 1.*mixes words and numbers"),
        ("depth,0,45\n0.1,1,2\n0.2,3,4\n", "line 1.*mixes words and numbers"),
        ("load\nabc\n1\n2\n", "line 2.*neither numbers nor known units"),
        ("crack depth (m) max stress range\n1 2 3\n", "line 1.*does not match"),
        ("0.1;1.2\n0.2,1.3\n0.3,1.4\n0.4,1.5\n", "line 1.*has 1 cell"),
        ("0.1\n0.2 1.3\n0.3 1.4\n", "line 1.*has 1 cell"),
        ("1.5x\n2\n3\n", 'line 1, column 1: "1.5x"'),
        ("NaN\n2\n3\n", 'line 1, column 1: "NaN"'),
        ("x,y\nn/a,n/a\n0.2,1.3\n", 'line 2.*"n/a"'),
        ("x,y\nabc,def\n0.2,1.3\n", "line 2.*neither numbers nor known units"),
        ("x,y\nleft toe\n0.2,1.3\n", "line 2.*has 1 cell"),
        ("x,y\n0.1,1\nx,y\n0.2,2\n", "line 3.*text among the numbers"),
        ("x,y\n0.1,1\n0.2\n0.3,3\n", "line 3.*has 1 cell"),
        ("x,y\n0.1,1\n0.2,2,2\n", "line 3.*has 3 cells"),
        ("x y\n1 1\n2 2 2\n3\n4 4\n5 5\n", "line 3.*has 3 cells"),
        ("x,y\n0.1,1\n0.2,\n0.3,3\n", 'line 3, column 2 \\("y"\\): the cell is empty'),
        ("x,y\n0.1,1\n#N/A,2\n", 'line 3.*"#N/A"'),
        ("1\n2\n-inf\n", 'line 3.*"-inf" is not a finite number'),
        ("1\n2\n1e999\n", 'line 3.*"1e999" is not a finite number'),
        ("1\n2\n1_000\n", 'line 3.*"1_000"'),
        ('x,y\n0.1,1\n0.2,1"2"\n', "line 3"),
        ('x,y,note\n0.1,1,"\n0.2,2,"\n0.3,3,\n', "line 2: the quotation marks"),
        ("x [mm],y\n[m],[-]\n0.1,1\n", 'line 2: the unit "m" contradicts'),
        ("x,y\n", "no rows of numbers"),
        ("", "no rows of numbers"),
    ],
)
def test_refusals_name_the_place(read, content, message):
    with pytest.raises(InputError, match=r"table\.csv.*" + message):
        columns(read(content))


@pytest.mark.parametrize("style", ["{:.0f}", "{:+.4f}", "{:12.8E}", "{:g}", "{:.15g}", "{!r}"])
def test_bulk_conversion_is_exact(style):
    chance = random.Random(1)
    cells = [style.format(chance.uniform(-9, 9) * 10 ** chance.randint(0, 8)) for _ in range(2000)]
    assert to_numbers("\n".join(cells)).tolist() == list(map(float, cells))


def test_bulk_conversion_takes_just_what_single_conversion_takes():
    for length in range(6):
        for cell in map("".join, itertools.product("1-.e ", repeat=length)):
            values = to_numbers(f"2.5\n{cell}\n3e1")
            expected = to_number(cell)
            assert values is None if expected is None else list(values) == [2.5, expected, 30], cell


def test_lines_gaps_and_notes(read):
    table = read("kt=2.8\n\n5.00D0-01 2\n\n\n3 4\n# 4 5\n5 6\n\n7 8\n\n")
    assert table.names == ()
    assert table.lines.tolist() == [3, 6, 8, 10]
    assert table.gaps == (1, 3)
    title, comment, repair = table.notes
    assert 'line 1: skipped "kt=2.8"' in title
    assert "line 7: skipped a comment" in comment
    assert '"5.00D0-01" as 0.5' in repair


def test_guesses_are_noted(read):
    assert "Windows-1252" in read("d [µm]\n1\n", saved_as="cp1252").notes[0]
    assert "for a decimal point" in read("1.234\n2.345\n").notes[0]
    assert "looks like data" in read("#1,20.5\n2,30.5\n").notes[0]
    assert "values missing" in read("1\n\n2\n").notes[0]
    assert read("1.234\n0.345\n").notes == ()


def test_text_columns_and_empty_cells(read):
    table = read('type;a;c;note\n toe 1 ;1;;"two\nlines; ""so"""\nroot;2;0,5;\n')
    assert table.texts(0) == ["toe 1", "root"]
    assert table.texts(3) == ['two lines; "so"', ""]
    assert table.lines.tolist() == [2, 4]
    assert [table.is_numeric(column) for column in range(4)] == [False, True, False, False]
    assert [table.parse_number(cell) for cell in table.texts(2)] == [None, 0.5]
    assert table.parse_number("1.000") is None


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_timestamps(read, separator):
    table = read("2024-01-05 12:00:00.1|1.5\n2024-01-05 12:00:00.2|-2\n".replace("|", separator))
    assert table.texts(0) == ["2024-01-05 12:00:00.1", "2024-01-05 12:00:00.2"]
    assert table.numbers(1).tolist() == [1.5, -2]


def test_finding_columns(read):
    table = read("A over-T,Stress [MPa],y,Y\n0.1,2,3,4\n")
    assert table.find("depth", "a_over_t") == 0
    assert table.find("depth") is None
    assert [table.column(key) for key in ("stress", "Stress [MPa]", 2, "2")] == [1, 1, 1, 1]
    with pytest.raises(InputError, match=r"column 3.*column 4.*Rename"):
        table.find("y")
    with pytest.raises(InputError, match='Did you mean "Stress"'):
        table.column("stres")
    for key in (0, 5):
        with pytest.raises(InputError, match='The columns are 1 "A over-T", 2 "Stress"'):
            table.column(key)


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="1,001 columns"):
        read("1 " * 1001)
    monkeypatch.setattr(text_source, "MAX_LINE_LENGTH", 10)
    with pytest.raises(InputError, match="line 2: longer than 10"):
        read("1\n" + "1" * 30)
    monkeypatch.setattr(text_source, "MAX_LINES", 3)
    with pytest.raises(InputError, match="more than 3 lines"):
        read("1\n" * 4)


def test_a_big_file_that_changes_is_not_mixed_with_its_old_self(read, monkeypatch):
    monkeypatch.setattr(text, "_KEPT_BYTES", 8)
    table = read("a,1.5\nb,2.5\n")
    table.path.write_text("c,1.5\nd,2.5\ne,3.5\n")
    with pytest.raises(InputError, match="changed"):
        table.texts(0)


def test_workbook(save):
    rows = [["Title"], [], ["x [mm]", "y"], [0.5, -10], [], [1, "194"], [2.25, 0.03]]
    table = read_table(save(data=[[None, *row] for row in rows]))
    assert (table.names, table.units) == (("x", "y"), ("mm", None))
    assert columns(table) == VALUES
    assert (table.lines.tolist(), table.gaps) == ([4, 6, 7], (1,))


def test_number_cells_do_not_depend_on_the_decimal_mark(save):
    path = save(data=[[1.234, "2,5"], [5, 3.125]])
    assert columns(read_table(path, decimal=",")) == [[1.234, 5], [2.5, 3.125]]
    assert columns(read_table(save(data=[[1.234], [5]]))) == [[1.234, 5]]


def test_choosing_a_sheet(save):
    assert columns(read_table(save(notes=[[1]], mk=[[2]]))) == [[2]]
    path = save(left=[[1]], right=[[2]])
    assert columns(read_table(path, sheet="Right")) == [[2]]
    with pytest.raises(InputError, match='sheet = "left"'):
        read_table(path)
    with pytest.raises(InputError, match='no sheet "top"'):
        read_table(path, sheet="top")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("=A2*2", "no stored result"),
        ("#DIV/0!", "the error #DIV/0!"),
        (datetime.date(2024, 1, 5), "a date"),
        (True, '"True" is not a finite number'),
        ("1.234", "thousands separator"),
        (None, "empty"),
    ],
)
def test_workbook_cells_are_refused_by_name(save, value, message):
    path = save(data=[["x", "y"], [1, value], [2, 3.5], [3, 4.5]])
    with pytest.raises(InputError, match='sheet "data", cell B2.*' + message):
        columns(read_table(path))


def test_formulas_need_a_true_result(save):
    path = save(data=[[1, 2], [3, "=A2*2"]])
    edit_sheet(path, b"<v />", b"<v>0</v>")
    with pytest.raises(InputError, match="no stored result"):
        read_table(path)
    edit_sheet(path, b"<v>0</v>", b"<v>6</v>")
    assert columns(read_table(path)) == [[1, 3], [2, 6]]


def test_a_wrong_stated_size_drops_no_rows(save):
    path = save(data=[[1, 2], [3, 4]])
    edit_sheet(path, b'ref="A1:B2"', b'ref="A1:A1"')
    assert columns(read_table(path)) == [[1, 3], [2, 4]]


def test_unreadable_workbooks(save, monkeypatch):
    path = save(data=[[1]])
    with monkeypatch.context() as patch:
        patch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
        with pytest.raises(InputError, match="unpacks to more than"):
            read_table(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match=r"not a readable \.xlsx"):
        read_table(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(20))
    with pytest.raises(InputError, match=r"old \.xls"):
        read_table(path)
