"""Cases with a [front]."""

import csv

import numpy as np
import pytest
from cases import DEPTHS, JOINT, LIFE, life_from, write

import weldsif as w
from weldsif.outputs.potential_drop import reduce_probes
from weldsif.outputs.summary import headline
from weldsif.readers.measurements import Columns
from weldsif.readers.probes import Probes
from weldsif.readers.table import read_table
from weldsif.study.case.file import load_case

FRONT = '[front]\nfile = "front.csv"\n'
HALF_CIRCLE = "position,depth\n0,0\n0.1,0.2\n0.25,0.25\n0.4,0.2\n0.5,0\n"


def case_with(folder, table, text=JOINT + FRONT):
    write(folder, table, "front.csv")
    return write(folder, text)


def test_run_writes_y_for_each_joint_load_and_cracked_point(tmp_path):
    text = '[joint]\ntype = "plate"\nthickness = [25, 50]\n[calibration]\na_over_t = [0.01, 0.1]\n'
    case = case_with(tmp_path, HALF_CIRCLE, text + "[residual_stress]\npolynomial = [80]\n" + FRONT)
    results = w.run(case, tmp_path / "out")
    rows = list(csv.DictReader((tmp_path / "out/front_k.csv").read_text("utf-8").splitlines()))
    assert len(rows) == 2 * 3 * 3
    deepest = {r["load"]: r for r in rows if (r["thickness"], r["position"]) == ("25", "0.25")}
    for load, y in {"membrane": 0.6589, "bending": 0.6493, "residual": 80 * 0.6589}.items():
        assert float(deepest[load]["Y"]) == pytest.approx(y, rel=0.005)  # independent_3d.csv
        assert 0 < float(deepest[load]["error"]) < 0.02 * y
    assert float(deepest["membrane"]["Y_o_integral"]) == pytest.approx(2 / np.pi, rel=0.005)
    assert headline(results)["Front"].startswith("1 crack, 0.25 mm deep at position 0.25")
    assert "The given front" in (tmp_path / "out/report.html").read_text("utf-8")
    assert not [warning for warning in results.warnings if "front" in warning]

    counts = []
    again = w.solve_front(
        results.fronts[0].joint,
        results.fronts[0].front,
        residual_stress=w.CrackPlaneStress(polynomial=(80,)),
        cache=tmp_path / "out/cache",
        progress=lambda _, done, total: counts.append((done, total)),
    )
    assert counts == [(2, 2)]
    assert again.y["bending"] == pytest.approx(results.fronts[0].y["bending"])


def test_open_end_is_named(tmp_path):
    case = case_with(tmp_path, "position,depth\n0,0\n4,2\n8,2.5\n")
    (warning,) = w.run(case, tmp_path / "out", report=False).warnings
    assert "ends 2.5 mm deep at 8. It is continued" in warning


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ("depth [in];position [cm]\n0;0\n0,1;1\n0;2\n", ""),
        ("position_m,depth_mm\n0,0\n0.01,2.54\n0.02,0\n", ""),
        ("0 0\n1 0.254\n2 0\n", 'unit = "cm"'),
    ],
)
def test_units_are_converted(tmp_path, table, key):
    (job,) = load_case(case_with(tmp_path, table, JOINT + FRONT + key)).fronts
    assert job.front.positions == pytest.approx([0, 10, 20])
    assert job.front.depths == pytest.approx([0, 2.54, 0])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("x,height\n0,0\n1,1\n2,0\n", "needs the columns position and depth"),
        ("position,depth\n0,0\n1,-1\n2,0\n", "line 3: the depth is negative"),
        ("position,depth\n0,0\n2,1\n1,1\n3,0\n", "line 4: the positions turn back"),
        ("position,depth\n0,0\n1,1\n1,2\n3,0\n", "line 4: the position is repeated"),
        ("position,depth\n0,0\n1,0\n2,0\n", "every depth is 0"),
        ("position,depth\n0,0\n1,1\n", "needs 3 to 5,000 positions, not 2"),
        ("position,depth\n0,0\n10,25\n20,0\n", "25 mm, is outside 0.026 to 20.8 mm"),
        ("position,depth\n0,0\n0.01,0.002\n0.02,0\n", "Is its unit right"),
        ("position,depth\n0,0\n0.01,2\n0.02,0\n", "2 mm deep and only 0.02 mm long"),
        ("position [m],depth\n0,0\n1,1\n2,0\n", "only one column has a unit"),
        ("position,depth\n" + "".join(f"{i},{i % 2}\n" for i in range(201)), "too much detail"),
    ],
    ids=lambda text: text[-24:],
)
def test_bad_file_is_refused_by_its_cause(tmp_path, table, cause):
    with pytest.raises(w.InputError, match=cause):
        load_case(case_with(tmp_path, table))


def test_front_needs_a_joint_to_solve(tmp_path):
    with pytest.raises(w.InputError, match="cannot stand beside a `table`"):
        load_case(case_with(tmp_path, HALF_CIRCLE, JOINT + FRONT + life_from("atlas")))


def test_front_written_by_reduce_is_read(tmp_path):
    readings = "cycles,V@10,V@20,V@30,V@40,V0\n0,210,220,200,204,200\n1000,105,170,130,102,100\n"
    table = read_table(write(tmp_path, readings, "probes.csv"), ragged=True, keyed=True)
    written = reduce_probes(table, Columns(), Probes(span=10)).tables["fronts/front_1000.csv"]
    (job,) = load_case(case_with(tmp_path, written)).fronts
    assert job.front.positions == (10, 20, 30, 40)
    assert job.front.depths == pytest.approx([0, 5 * (1.7 - 1.1), 5 * (1.3 - 1), 0])


def test_crack_of_too_few_points_is_named_and_a_life_is_not_taken_for_its_own(tmp_path):
    table = "position,depth\n0,0\n10,2\n20,0\n22,1\n25,1.5\n28,1\n30,0\n"
    case = case_with(tmp_path, table, JOINT + DEPTHS + FRONT + LIFE)
    results = w.run(case, tmp_path / "out", report=False)
    assert any("a crack's length, at position 10. " in each for each in results.warnings)
    assert any("The life is not that of the [front]" in each for each in results.notes)
    assert "the highest of the given points" in headline(results)["Front Y, bending"]


def test_residual_stress_must_reach_the_front(tmp_path):
    stress = "[calibration]\na_over_t = [0.01, 0.1]\n[residual_stress]\npoints = [[0, 9], [3, 9]]\n"
    with pytest.raises(w.InputError, match=r"is 4 mm\. Extend the residual stress$"):
        load_case(case_with(tmp_path, "position,depth\n0,0\n9,4\n18,0\n", JOINT + stress + FRONT))
