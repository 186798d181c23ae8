"""da/dN for several stress ratios, and a choice among residual stresses."""

import json
import math

import numpy as np
import pytest
from cases import write

import weldsif as w
from weldsif.study.case.file import load_case
from weldsif.study.case.residual import ResidualSection

RATIOS, RATES, DELTA_KS = (0, 0.3, 0.5), (1e-10, 1e-8, 1e-5), (1, 10, 100)


def rate(delta_k, ratio):
    """A law whose log ΔK is linear in R, so that interpolation is exact."""
    return 1e-11 * (delta_k * math.exp(ratio)) ** 3


def delta_k(rate, ratio):
    return (rate / 1e-11) ** (1 / 3) / math.exp(ratio)


def lines(header, rows, delimiter=","):
    return "\n".join([header, *(delimiter.join(map(str, row)) for row in rows)])


K_COLUMNS = [[v, *(delta_k(v, r) for r in RATIOS)] for v in RATES]
RATE_COLUMNS = [[k, *(rate(k, r) for r in RATIOS)] for k in DELTA_KS]
FORMS = [
    lines("da/dN [m/cycle],dK R=0 [MPa m^0.5],dK (R = 0.3),ΔK [MPa√m] R=0.5", K_COLUMNS),
    lines("da/dN,R=0,R=0.3,R=0.5\nm/cycle,MPa m^0.5,MPa√m,-", K_COLUMNS),
    lines("dadN dK_R0 dK_R0.3 dK_R0.5", K_COLUMNS, " "),
    lines("# Version 1\n    0.0  0.3  0.5", K_COLUMNS, "\t"),
    lines("dK;da/dN R=0;da/dN R=0.3;da/dN at R=0.5", RATE_COLUMNS, ";").replace(".", ","),
    lines(",0.5,0.3,0", [[row[0], *row[:0:-1]] for row in RATE_COLUMNS]),
    lines("dK,R=0,R=0.3,R=0.5", [*RATE_COLUMNS, [200, rate(200, 0), "-", ""]]),
    lines("R,dK,da/dN [mm/cycle]", [[r, k, 1e3 * rate(k, r)] for k in DELTA_KS for r in RATIOS]),
    lines(
        "dK R=0,da/dN R=0,dK R=0.5,da/dN R=0.5",
        [[k, rate(k, 0), 0.9 * k, rate(0.9 * k, 0.5)] for k in DELTA_KS],
    ),
]


def case(folder, data, ratio=0.0, law=""):
    write(folder, "a_over_t,Y\n0.001,1\n0.8,1\n", "y.csv")
    write(folder, data, "rates.csv")
    return write(
        folder,
        '[joint]\nthickness = 26\n[life]\ntable = "y.csv"\ninitial_depth = 0.5\nfinal_depth = 13\n'
        f"stress = {{ membrane = 100, ratio = {ratio} }}\n"
        f'[life.law]\nname = "table"\nfile = "rates.csv"\nunits = "m"\n{law}',
    )


def life_of(folder, *parts):
    w.run(case(folder, *parts), folder / "out", report=False)
    return json.loads((folder / "out/life.json").read_text())


def exact(ratio):
    return 2 * (0.0005**-0.5 - 0.013**-0.5) / rate(100 * math.pi**0.5, ratio)


@pytest.mark.parametrize("data", FORMS)
def test_every_form_is_interpolated_in_r(data, tmp_path):
    life = life_of(tmp_path, data, 0.4)
    assert life["cycles"] == pytest.approx(exact(0.4), rel=1e-3)
    assert not life["warnings"]


@pytest.mark.parametrize(("ratio", "nearest"), [(0.7, 0.5), (-1, 0)])
def test_beyond_its_ratios_the_nearest_curve_is_used_with_a_warning(ratio, nearest, tmp_path):
    life = life_of(tmp_path, FORMS[0], ratio)
    assert life["cycles"] == pytest.approx(exact(nearest), rel=1e-3)
    assert f"R from 0 to 0.5, but was used at {ratio}" in life["warnings"][0]


def test_leaving_one_curve_warns_though_another_reaches_further(tmp_path):
    rows = [[v, delta_k(v, 0), delta_k(v, 0.5)] for v in (1e-10, 1e-7)]
    assert not life_of(tmp_path, lines("rate,R=0,R=0.5", rows), 0)["warnings"]
    assert "holds for rate" in life_of(tmp_path, lines("rate,R=0,R=0.5", rows), 0.5)["warnings"][0]


@pytest.mark.parametrize(
    ("data", "law", "message"),
    [
        (FORMS[0], 'ratio_correction = { name = "zhan" }', "already allows for the stress ratio"),
        (lines("dK,20,100,300", RATE_COLUMNS), "", "R = 300, but R"),
        (lines("", K_COLUMNS), "", "4 columns and no header"),
        (lines("dK,dK R=0,dK R=0.3,dK R=0.5", K_COLUMNS), "", "has only dK"),
        (lines("Kmax,R=0,R=0.3,R=0.5", RATE_COLUMNS), "", "neither delta_K nor da/dN"),
        (lines("rate,Kmax R=0,Kmax R=0.3,Kmax R=0.5", K_COLUMNS), "", "neither delta_K nor da/dN"),
        ("dK,R=0,R=0.5\n5,1e-9,2e-9\n,2e-9,4e-9\n9,3e-9,6e-9", "", "line 3: the row lacks"),
        ("dK,R=0,R=0.5\n5,1e-9,2e-9\n7,2e-9,4e-9\n9,3e-9,3e-9", "", "R = 0.5, .* after ΔK = 7"),
    ],
)
def test_faults_are_named(data, law, message, tmp_path):
    with pytest.raises(w.InputError, match=message):
        load_case(case(tmp_path, data, law=law))


def test_each_curve_has_its_own_threshold(tmp_path):
    """ΔK starts at 3.96 MPa√m."""
    data = "rate,R=0,R=0.5\n0,5,3\n1e-9,5.5,3.2\n1e-6,50,30"
    stops = [life_of(tmp_path, data, ratio)["stopped_by"] for ratio in (0, 0.25, 0.27, 0.5)]
    assert stops == ["arrest", "arrest", "final_depth", "final_depth"]


def test_random_curves_are_met_and_bound_the_rates_between_them():
    chance = np.random.default_rng(3)
    for _ in range(50):
        tables = []
        for rows in chance.integers(4, 12, 2):
            steps = chance.uniform(0.3, 1, rows)
            steps[2] *= rows > 4 and chance.integers(2)  # perhaps a plateau
            steps[-1] = 1
            ks = np.linspace(2, 60, rows) + chance.uniform(0, 1, rows)
            rates = 1e-10 * 10 ** steps.cumsum()
            tables.append(w.RateTable(delta_k=tuple(ks), rates=tuple(rates), units="m"))
        law = w.RateTablesByRatio(ratios=(0, 0.6), tables=tuple(tables), units="m")
        k = np.geomspace(1, 80, 100)
        low, middle, high = (law.rate(w.Tip(k, k / (1 - r), k)) for r in (0, 0.2, 0.6))
        assert low == pytest.approx(tables[0].rate(w.Tip(k, k, k)), rel=1e-6)
        assert high == pytest.approx(tables[1].rate(w.Tip(k, k, k)), rel=1e-6)
        assert np.all((middle / low - 1) * (middle / high - 1) <= 1e-6)
        assert np.all(np.diff(middle) >= 0)
        assert not law.rate(w.Tip(k, -k, k)).any()


STRESSES = "depth [mm],longitudinal [MPa],transverse [GPa]\n0,350,0.1\n20,-50,0.2\n"


def residual(folder, data, **keys):
    path, notes = write(folder, data, "stress.csv"), []
    section = ResidualSection.parse({"file": path.name, **keys}, path)
    return tuple(section.stress(lambda name: path, notes).normal), notes


@pytest.mark.parametrize(
    ("data", "keys", "is_noted"),
    [
        (STRESSES, {"column": "Transverse"}, False),
        (STRESSES, {"column": 3}, False),
        ("0 350 100\n20 -50 200\n", {"column": 3}, False),
        ("depth,stress,shear\n0,100,1\n20,200,2\n", {}, False),
        ("depth,stress,other\n0,100,1\n20,200,2\n", {}, True),
        ("depth,S11 [MPa]\n0,100\n20,200\n", {}, True),
    ],
)
def test_the_residual_stress_is_the_chosen_or_the_only_one(data, keys, is_noted, tmp_path):
    normal, notes = residual(tmp_path, data, **keys)
    assert (normal, bool(notes)) == ((100, 200), is_noted)


@pytest.mark.parametrize(
    ("data", "keys", "message"),
    [
        (STRESSES, {}, 'set column = "longitudinal" or "transverse"'),
        ("0 350 100\n20 -50 200\n", {}, "set column = 2 or 3"),
        (STRESSES, {"column": "transvers"}, 'Did you mean "transverse"'),
        (STRESSES, {"column": 1}, "is the depth"),
    ],
)
def test_several_residual_stresses_need_a_choice(data, keys, message, tmp_path):
    with pytest.raises(w.InputError, match=message):
        residual(tmp_path, data, **keys)


@pytest.mark.parametrize(
    "header", ["# da/dN in mm/cycle\ndK,R=0,R=0.3,R=0.5", "dK,R=0 [mm/cycle],R=0.3,R=0.5"]
)
def test_a_unit_of_rate_that_went_unheeded_is_a_warning(header, tmp_path):
    rows = [[k, 1e3 * first, *rest] for k, first, *rest in RATE_COLUMNS]
    assert "mm/cycle" in life_of(tmp_path, lines(header, rows), 0.3)["warnings"][0]


def test_one_curve_warns_above_its_own_ratio(tmp_path):
    data = lines("dK,da/dN R=0.3", [[k, rate(k, 0.3)] for k in DELTA_KS])
    assert not life_of(tmp_path, data, 0.3)["warnings"]
    assert "to 0.3, but was used at 0.7" in life_of(tmp_path, data, 0.7)["warnings"][0]
