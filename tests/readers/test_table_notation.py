"""Comments after data, thousands separators, and dashes among units."""

import random

import openpyxl
import pytest

from weldsif.errors import InputError
from weldsif.readers import text
from weldsif.readers.table import read_table
from weldsif.readers.units import MM_PER, column_factor


@pytest.fixture(params=["in one block", "in many blocks"])
def read(request, tmp_path, monkeypatch):
    if request.param == "in many blocks":
        monkeypatch.setattr(text, "_BLOCK_BYTES", 7)

    def read(content, **options):
        (path := tmp_path / "table.csv").write_text(content, encoding="utf-8")
        return read_table(path, **options)

    return read


def columns(table):
    return [table.numbers(column).tolist() for column in range(table.width)]


@pytest.mark.parametrize(
    "content",
    [
        "n, s\n1000, 150  # storm\n5000, 80\n",
        "n,s\n1000,150#storm\n5000,80 # calm, 2; 3\n",
        "n,s\n1000,150,# storm\n5000,80\n",
        "n;s\n1000;150 // storm\n5000;80,0 ! calm\n",
        "n s\n1000 150 % storm\n5000 80 % calm\n",
        "n\ts\n1000\t150\t# storm\n5000\t80\n",
        "n s  # both measured\n1000 150 # storm\n5000 80 #\n",
        'n,s # both measured\n"1000","150" # storm\n5000,80 # 5" of rain\n',
    ],
)
def test_a_comment_may_follow_the_data(read, content):
    table = read(content)
    assert (table.names, columns(table)) == (("n", "s"), [[1000, 5000], [150, 80]])
    assert table.remarks[2] == "storm"
    assert "skipped the comment" in table.notes[-1]


def test_a_comment_in_a_single_column_or_after_the_header(read):
    assert columns(read("1.5 # start\n-2\n3 # end\n")) == [[1.5, -2, 3]]
    assert read("n, s # amplitudes\n1, 2\n").skipped == ("amplitudes",)


@pytest.mark.parametrize(
    "label", ["#3", "S #3", "Test # 3", "Series 2 #A", "50 % cracked", "http://a.b", '"1 # a"']
)
def test_a_mark_within_a_cell_is_no_comment(read, label):
    table = read(f"x,Test #,# of cycles\n1,{label},7\n2,{label},8\n")
    assert table.names == ("x", "Test #", "# of cycles")
    assert (table.texts(1)[0], table.numbers(2).tolist()) == (label.strip('"'), [7, 8])


def test_a_label_is_whole_wherever_it_stands(read):
    table = read("1;Rig # two;toe;Test # 3\n2;Rig # one;root;Test # A\n")
    assert [table.texts(1), table.texts(3)] == [
        ["Rig # two", "Rig # one"],
        ["Test # 3", "Test # A"],
    ]


def test_a_part_number_does_not_make_thousands_of_other_columns(read):
    with pytest.raises(InputError, match="may have a decimal point"):
        read("a\tpart\n1.125\t1.250.000\n2.125\tspare\n").numbers(0)


@pytest.mark.parametrize("cell", ["5 %", "5%", "80 % of yield", "#N/A"])
def test_a_percentage_is_not_cut_down_to_a_number(read, cell):
    with pytest.raises(InputError, match=r"line 3.*not a finite number"):
        columns(read(f"n,s\n1,2\n3,{cell}\n"))


@pytest.mark.parametrize(
    "content",
    [
        's,n\n80,"4,484,923"\n150,"12,500"\n300,900\n',
        "s;n\n80;4.484.923\n150;12.500\n300;900\n",
        "s,n\n80,4.484.923\n150,12.500\n300,900\n",
        "s;n\n80,0;4.484.923\n150;12.500\n300;900\n",
        "s\tn\n80.0\t4,484,923\n150\t12,500\n300\t900\n",
        "s n\n80 4,484,923\n150 12,500\n300 900\n",
        "80 4,484,923\n150 12,500\n300 900\n",
        "s,n\n80,4 484 923\n150,12 500\n300,900\n",
        "s\tn\n80\t4 484 923\n150\t12 500\n300\t900\n",
        "s n\n80 4\u202f484\u202f923\n150 12\u00a0500\n300 900\n",
        "s;n\n80;4'484'923\n150;12\u2019500\n300;900\n",
        "s;n\n80;4\u2009484\u2009923\n150;12 500,0\n300;900\n",
        "s;n\n80;4484923\n150;12.500,00\n300;900\n",
    ],
)
def test_thousands_separators(read, content):
    table = read(content)
    assert columns(table) == [[80, 150, 300], [4484923, 12500, 900]]
    assert "thousands separators" in table.notes[-1]


@pytest.mark.parametrize(
    ("content", "decimal", "expected"),
    [
        ("a;n\n1.500;1.250.000\n1,250;3\n", None, [[1500, 1.25], [1250000, 3]]),
        ("a;n\n0.5;1.250.000\n1.125;3\n", None, [[0.5, 1.125], [1250000, 3]]),
        ('a,n\n0.5,"1,000"\n', ".", [[0.5], [1000]]),
        ("a;n\n100;1.000\n", ",", [[100], [1000]]),
        ("n\n4,484,923\n12,500\n900\n", None, [[4484923, 12500, 900]]),
        ("-1,234.5\n987.5\n2,000.0\n3.5\n", None, [[-1234.5, 987.5, 2000, 3.5]]),
        ("n\n1 050\n900\n12 500\n7\n", None, [[1050, 900, 12500, 7]]),
    ],
)
def test_the_rest_of_the_table_follows_suit(read, content, decimal, expected):
    assert columns(read(content, decimal=decimal)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("s;n\n80;12,500\n", 'line 2.*decimal = "," for the first'),
        ("s;n\n80;1 250 000\n90;12,500\n", 'line 3.*"12,500" may have a decimal comma'),
        ("s;n\n0.5;1.250.000\n1;12.500\n", 'line 3.*"1.250.000" on line 2 has points'),
        ("s;n\n1;1,250,000\n2;1.250.000\n3;1,500\n", 'line 4.*"1,500" may have'),
        ("s;n\n1;1,250,000\n2;12,50\n", 'line 3.*"12,50" may have'),
        ("a,n\n1.125,1.250.000\n", 'line 2.*"1.125" may have a decimal point'),
        ("s;n\n1;12,50,000\n", "line 2.*uneven thousands separators"),
        ("s,n\n80,4,484,923\n150,12,500\n300,900\n", "stray separators|can split a number"),
        ("50\n100 200\n30\n20\n", "line 2.*or be two values"),
    ],
)
def test_what_can_be_read_in_two_ways_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        columns(read(content))


def test_gaps_and_bounds_follow_suit(read):
    table = read("a;b\n>2,000,000;\n512,000;1,500\n")
    assert table.parse_number("512,000") == 512000
    assert table.sparse_numbers(1)[1] == 1500


def test_a_sheets_true_number_never_loses_its_point(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1.125, "1.250.000"])
    book.save(path := tmp_path / "table.xlsx")
    with pytest.raises(InputError, match="may have a decimal point"):
        columns(read_table(path))
    assert columns(read_table(path, decimal=",")) == [[1.125], [1250000]]


def test_random_tables_are_read_rightly_or_refused(read):
    chance, accepted = random.Random(5), 0
    for _ in range(200):
        group, point = chance.choice([",.", ".,", " ,", " .", "'.", "\u202f,"])
        delimiter, places = chance.choice(";\t"), chance.choice([0, 1, 2])
        rows = [[round(10 ** chance.uniform(0, 8), p) for p in (places, 0)] for _ in range(6)]
        lines = [f"{a:,.{places}f}|{b:,.0f}" for a, b in rows]
        marks = str.maketrans(",.|", group + point + delimiter)
        try:
            found = columns(read("\n".join(["a|b", *lines]).translate(marks)))
        except InputError:
            continue
        accepted += 1
        assert found == [list(column) for column in zip(*rows, strict=True)]
    assert accepted > 180


@pytest.mark.parametrize("units", ["-,mm,-", "–,mm,—", "[-],[mm],(–)", "--,mm,"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_a_dash_in_a_row_of_units_is_no_unit(read, units, delimiter):
    table = read(f"n,a,z [cm]\n{units}\n1,2,3\n".replace(",", delimiter))
    assert table.units == (None, "mm", "cm")
    assert column_factor(table, 0, MM_PER) is None


def test_a_length_that_is_named_as_a_pure_number_is_still_refused(read):
    with pytest.raises(InputError, match="is in '-'"):
        column_factor(read("depth [–],s\n0.1,2\n"), 0, MM_PER)
