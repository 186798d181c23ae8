"""Headers of numbers, the lines skipped above a table, and columns with gaps."""

import numpy as np
import pytest

from weldsif.errors import InputError
from weldsif.readers.table import read_table


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (path := tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return read_table(path, **options)

    return read


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("range/mean,0,0.5,100\n80,1,2,3\n150,4,5,6\n", "range/mean"),
        ("Gauge 4\n,mean,,\nrange [MPa],0,0.5,100\n80,1,2,3\n150,4,5,6\n", "range"),
        (",0,0.5,100\n80,1,2,3\n150,4,5,6\n", ""),
        ("0,0.5,100\n80,1,2,3\n150,4,5,6\n", ""),
        (";0;0,5;100\n80;1;2;3\n150;4;5;6\n", ""),
        ("# Version 1\n   0.0 0.5 100\n80 1 2 3\n150 4 5 6\n", ""),
        ("   0.0  0.5  100\n80\t\t1\t2\t3\n150\t\t4\t5\t6\n", ""),
        ("   0.0  0.5  100\n80\t1\t2\t3\n150\t4\t5\t6\n", ""),
        ("\t0\t0.5\t100\n80\t1\t2\t3\n150\t4\t5\t6\n", ""),
        ("range / mean 0 0.5 100\n------\n80 1 2 3\n150 4 5 6\n", "range / mean"),
        ("# range/mean,0,0.5,100\n80,1,2,3\n150,4,5,6\n", "range/mean"),
        ("R,0,0.5,100\nmm,MPa,MPa,MPa\n80,1,2,3\n150,4,5,6\n", "R"),
    ],
)
def test_a_header_of_numbers_gives_a_key_to_each_later_column(read, text, label):
    table = read(text, keyed=True)
    assert table.column_keys == (0, 0.5, 100)
    assert (table.names[0], table.names[3]) == (label, "100")
    assert [table.numbers(column).tolist() for column in (0, 3)] == [[80, 150], [3, 6]]


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3\n4,5,6\n",
        "a,b,c\n1,2,3\n4,5,6\n",
        "storm,2,3\ncalm,5,6\n",
        "a,b,c\n,2,3\n4,5,6\n",
        "#1,2,3\n4,5,6\n7,8,9\n",
        "1\n2\n",
        "x\n1\n2\n",
    ],
)
def test_any_other_table_reads_as_without_keys(read, text):
    table, plain = read(text, keyed=True), read(text)
    assert table.column_keys is None
    assert (table.names, table.notes, len(table)) == (plain.names, plain.notes, len(plain))


def test_a_header_of_numbers_is_refused_unless_asked_for(read):
    with pytest.raises(InputError, match="mixes words and numbers"):
        read("range/mean,0,50\n80,1,2\n150,4,5\n")


def test_an_ambiguous_key_is_refused(read):
    with pytest.raises(InputError, match=r'line 1, .*"1,500" may have a decimal comma'):
        read("x;500;1,500\n80;1;2\n150;4;5\n", keyed=True)


def test_titles_and_comments_are_kept_but_not_the_header(read):
    assert read("Strain at gauge 1\n# by JS\na,b\n1,2\n# later\n3,4\n").skipped == (
        "Strain at gauge 1",
        "by JS",
    )
    assert read("# amplitudes\n# a b\n1 2\n3 4\n").skipped == ("amplitudes",)


def test_a_sparse_matrix_has_nan_in_its_gaps(read):
    table = read("r/m,0,50,100\n10,,2,3\n20,4,-,\n30,7,,\n40,8,,\n", keyed=True)
    assert table.column_keys == (0, 50, 100)
    np.testing.assert_array_equal(table.sparse_numbers(1), [np.nan, 4, 7, 8])
    np.testing.assert_array_equal(table.sparse_numbers(2), [2, np.nan, np.nan, np.nan])


def test_a_typo_among_gaps_is_refused(read):
    with pytest.raises(InputError, match=r'line 4, column 2 \("b"\): "4x" is not a finite'):
        read("a,b\n1,2\n2,\n3,4x\n").sparse_numbers(1)
