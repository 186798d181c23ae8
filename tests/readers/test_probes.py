"""Unless it says otherwise, each file has 5 (1.7 − 1.1) = 3 mm and 5 (1.3 − 1) = 1.5 mm."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

from weldsif.errors import InputError
from weldsif.outputs.potential_drop import reduce_probes
from weldsif.outputs.reduction import reduce_table
from weldsif.readers.measurements import Columns
from weldsif.readers.probes import Probes
from weldsif.readers.table import read_table

PAGE = (Path(__file__).parents[2] / "docs/potential-drop.md").read_text("utf-8")
WIDE = "\n0,220,200,200\n1000,170,130,100\n"
TWO_REFERENCES = "\n0,220,300,200,300\n1000,170,260,100,200\n"
LONG = "\n1000,{1},130,100\n0,{0},220,200\n0,{1},200,200\n1000,{0},170,100\n"
FRONT = "position [mm],depth [mm]\n{:g},3\n{:g},1.5\n"


@pytest.fixture
def table(tmp_path):
    def table(text, name="probes.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_table(tmp_path / name, ragged=True, keyed=True)

    return table


@pytest.fixture
def front(table):
    def front(text, **asked):
        found = reduce_probes(table(text), Columns(), Probes(span=10, **asked))
        return found.tables["fronts/front_1000.csv"]

    return front


@pytest.mark.parametrize(
    ("text", "asked", "positions"),
    [
        ("cycles,V@10,V@20,V0" + WIDE, {}, (10, 20)),
        ("N,x=-2.5,x=20,ref" + WIDE, {}, (-2.5, 20)),
        ("N,10 mm,2 cm,V_0" + WIDE, {}, (10, 20)),
        ("N,V 0 mm,V 10 mm,Vr" + WIDE, {}, (0, 10)),
        ("N,V (1 in),V (2 in),reference" + WIDE, {}, (25.4, 50.8)),
        ("N,x=1 [cm],x=2 [cm],V0" + WIDE, {}, (10, 20)),
        ("N,V@1 [m V],V@2 [m V],V0 [m V]" + WIDE, {}, (1, 2)),
        ("N,V1,V2,V0" + WIDE, {"pitch": 12.7}, (0, 12.7)),
        ("N,P1,P2,V0\n-,mV,mV,V\n0,220,200,0.2\n1000,170,130,0.1", {"positions": [5, 8]}, (5, 8)),
        ("N,a,b,c" + WIDE, {"columns": "a,b", "reference": "c", "positions": [5, 8]}, (5, 8)),
        ("N,V@10,V@90,ref@25,ref@75" + TWO_REFERENCES, {}, (10, 90)),
        ("N,V1,V2,V0_1,V0_2" + TWO_REFERENCES, {"pitch": 10}, (0, 10)),
        ("N,V@1,V@9,ref A,ref B\n0,220,200,190,210\n1000,170,130,95,105", {}, (1, 9)),
        ("N,10,20\n0,1.1,1\n1000,1.7,1.3", {"reference": "ratio"}, (10, 20)),
        ("N,10,20\n0,200,100\n1000,320,130", {"reference": "uncracked"}, (10, 20)),
        ("cycles,position [cm],V,V0" + LONG.format(1, 2), {}, (10, 20)),
        ("cycles,x,crack voltage,reference voltage" + LONG.format(1, 2), {}, (1, 2)),
        ("cycles,probe,V_mV,V0_mV" + LONG.format(9, 10), {"pitch": 10}, (0, 10)),
        ("kcycles,position,V/V0\n0,1,1.1\n0,2,1\n1,1,1.7\n1,2,1.3", {}, (1, 2)),
    ],
)
def test_layouts(front, text, asked, positions):
    assert front(text, **asked) == FRONT.format(*positions)


def test_numbered_probes_keep_their_places_when_one_is_absent_or_skipped(front):
    text = "N,P1,P2,P4,V0\n0,220,200,200,200\n1000,170,900,130,100"
    assert front(text, pitch=10, skip=[10]) == FRONT.format(0, 30)


@pytest.mark.parametrize("text", ["probes,factor\n1,3\n3,1", "length [cm],A [mm]\n1,15\n3,5"])
def test_shape_factors(front, table, text):
    found = front("N,V@10,V@20,V0" + WIDE, factors=table(text, "factors.csv"))
    assert found.splitlines()[1:] == ["10,6", "20,3"]


@pytest.mark.parametrize(
    ("text", "asked", "words"),
    [
        ("N,P1,P2,V0" + WIDE, {}, "Give --pitch or --positions"),
        ("N,V10,V20,V0" + WIDE, {"pitch": 10}, "Give --positions"),
        ("N,1,2,3" + WIDE, {"reference": "ratio"}, "where along the weld"),
        ("N,P1,P2,V0" + WIDE, {"positions": [1]}, "one for each of P1, P2"),
        ("N,V@10,V@20,V0" + WIDE, {"pitch": 5}, "positions of its own"),
        ("N,V@10,V@20,V0" + WIDE, {"skip": [15]}, "no probe at 15 mm"),
        ("N,V@10,V@20,V@30" + WIDE, {}, "no column V0"),
        ("N,V0,V1,ref" + WIDE, {"pitch": 5}, "is V0 a probe"),
        ("N,V@10 [mV],V@20 [mV],V0" + WIDE, {}, "head all the voltages alike"),
        ("N,V@1 [mVrms],V@2 [mVrms],V0 [Vrms]" + WIDE, {}, "head all the voltages alike"),
        ("N,V@10,V@20,V0" + WIDE + "1000,1,1,1", {}, "line 4: the cycles must increase"),
        ("N,position,V,V0" + LONG.format(1, 1), {}, "line 4: this probe was read before"),
        ("N,position,V,V0\n0,1,1,1\n5,2,1,1\n900,1,2,1\n905,2,2,1", {}, "the same cycles"),
        ("N,left,right,V0" + WIDE, {}, "--probes"),
        (WIDE, {}, "needs a header"),
    ],
)
def test_refusals(front, text, asked, words):
    with pytest.raises(InputError, match=words):
        front(text, **asked)


@pytest.mark.parametrize("text", ["probes,depth\n1,3", "probes,factor\n2,3\n1,1", "n,A\n1,-2"])
def test_unsound_shape_factors_name_their_file(front, table, text):
    with pytest.raises(InputError, match=r"factors\.csv"):
        front("N,V@10,V@20,V0" + WIDE, factors=table(text, "factors.csv"))


def test_voltages_are_not_taken_for_depths_in_silence(table):
    rows = "".join(f"\n{n}000,{200 + n},{200 + 2 * n},{200 + n}" for n in range(8))
    assert "--span" in reduce_table(table("N,V1,V2,V0" + rows), Columns()).warnings[0]
    with pytest.raises(InputError, match="--span"):
        reduce_table(table("N,position,V,V0" + LONG.format(1, 2)), Columns())


def test_deepest_point_gives_back_the_paris_law(table):
    """The closed form for m = 3, C = 5e-12, Y = 1.12 and 100 MPa, from 1 mm at 50,000 cycles."""
    speed = 5e-12 * (112 * math.sqrt(math.pi)) ** 3 / 2 / math.sqrt(1000)
    rows = ["cycles,V@0,V@10,V0,stress_range", "0,210,220,200,100"]
    for n in np.arange(17) * 50_000:
        a = (1 - speed * n) ** -2
        rows.append(f"{n + 50_000},{210 + 20 * a:.6f},{220 + 40 * a:.6f},200,100")
    found = reduce_probes(table("\n".join(rows)), Columns(), Probes(span=10), y=1.12)
    assert found.values["C"] == pytest.approx(5e-12, rel=0.01, abs=0)
    assert found.values["m"] == pytest.approx(3, abs=0.01)
    assert found.warnings == []


def test_the_manuals_file_on_the_command_line(weldsif_command, tmp_path):
    (tmp_path / "probes.csv").write_text(re.search(r"```csv\n(.*?)```", PAGE, re.DOTALL)[1])
    (fronts := tmp_path / "out/fronts").mkdir(parents=True)
    (fronts / "front_7.csv").write_text("an earlier run's")
    flags = "--span", 10, "--thickness", 5, "--json"
    done = weldsif_command("reduce", "probes.csv", *flags, cwd=tmp_path)
    found = json.loads(done.stdout)["potential_drop"]
    assert (found["initiation"], found["endurance"]) == (50_000, 175_000)
    assert sorted(f"fronts/{path.name}" for path in fronts.iterdir()) == found["fronts"]
    assert (tmp_path / "out/superseded/fronts/front_7.csv").exists()
    last = (fronts / "front_200000.csv").read_text()
    assert last == "position [mm],depth [mm]\n10,0\n20,3\n30,1.5\n40,0\n"
    assert (tmp_path / "out/deepest.csv").read_text().endswith("\n200000,3,20,20,1\n")
    assert (tmp_path / "out/reduction.html").read_text("utf-8").count("<img") == 2

    stray = weldsif_command("reduce", "probes.csv", "--pitch", 10, cwd=tmp_path)
    assert (stray.returncode, "give --span too" in stray.stderr) == (2, True)


def test_the_manuals_program():
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert names["deepest"] == pytest.approx([1.8, 5.4])
