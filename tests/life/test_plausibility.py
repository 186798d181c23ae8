import numpy as np
import pytest
from scipy import signal, stats

import weldsif as w

TABLE = w.YTable(26, {"membrane": (np.array([0.001, 0.8]), np.ones(2))})
LAW = w.Paris(C=1e-11, m=3, units="m")


def assessment(loading, law=LAW):
    return w.Assessment(TABLE, law, loading, initial_depth=0.5, final_depth=10)


def warnings(loading, law=LAW):
    return " ".join(assessment(loading, law).life().warnings)


def waves(random, samples):
    band = signal.butter(2, [0.08, 0.12], "bandpass", output="sos")
    stress = signal.sosfilt(band, random.normal(size=samples + 300))[300:]
    return 15 * stress / stress.std()


@pytest.mark.parametrize(("size", "said"), [(7e-4, "only 0.0007 MPa"), (1.5e8, "1.5e+08 MPa, too")])
def test_ranges_that_are_not_mpa(size, said):
    for loading in (
        w.ConstantAmplitude(membrane=size),
        w.Spectrum(cycles=[1, 9], membrane=[size, size / 2]),
        w.History([0, size, size / 2], "membrane"),
    ):
        assert said in warnings(loading)


def test_strain_below_the_threshold_is_no_quiet_arrest():
    law = w.Paris(C=1e-11, m=3, units="m", threshold=2)
    assert "strains" in warnings(w.ConstantAmplitude(membrane=7e-4), law)
    assert not warnings(w.ConstantAmplitude(membrane=0), law)


@pytest.mark.parametrize(("c", "said"), [(1e-19, "beyond any test"), (1e-5, "too short")])
def test_lives_with_no_meaning(c, said):
    assert said in warnings(w.ConstantAmplitude(membrane=100), w.Paris(C=c, m=3, units="m"))


@pytest.mark.parametrize("seed", range(12))
def test_spikes_are_named_with_their_share(seed):
    random = np.random.default_rng(seed)
    clean = waves(random, 2000) + random.uniform(-200, 200)
    first, length = random.integers(0, 1990), 1 + seed % 4
    stress, at = clean.copy(), np.arange(first, first + length)
    stress[at] += random.choice([-500, 500])
    history = w.History(stress, "membrane")
    lives = [assessment(each).life().repeats for each in (history, w.History(clean, "membrane"))]
    assert history.spikes.samples.tolist() == at.tolist()
    assert history.spikes.share == pytest.approx(1 - lives[0] / lives[1], abs=0.01)
    assert f"{at[-1]} of the history" in warnings(history)


@pytest.mark.parametrize("seed", range(25))
def test_honest_loadings_raise_no_doubt(seed):
    random, time = np.random.default_rng(seed), np.arange(4000)
    storm = 0.3 + 5 * np.exp(-(((time - 2000) / 40) ** 2))
    peaks = random.rayleigh(10, 4000) * (-1) ** time
    lorry = random.normal(0, 0.5, 4000) + 80 * np.exp(-(((time - 900) / 3) ** 2))
    noise = random.normal(0, 20, 4000)
    for stress in (
        *(noise[:count] for count in (10, 60, 300, 4000)),
        *(waves(random, 4000) * size for size in (1, storm)),
        *(peaks * size for size in (1, storm)),
        noise * storm,
        lorry,
        [0, 5, 0, 5, 0, 200, 0, 5],
    ):
        assert assessment(w.History(stress, "membrane")).life().doubts == []
    spectrum = w.Spectrum(cycles=np.ones(500), membrane=random.rayleigh(20, 500))
    assert not warnings(spectrum)


def test_long_sample_has_not_left_a_laws_range():
    case = assessment(w.Spectrum(cycles=[1, 1], membrane=[100, 50]))
    scatter = w.MonteCarlo(case, {"C": stats.loguniform(1e-19, 1e-11)}).run(20)
    assert scatter.cycles.max() > 1e12
    assert scatter.with_warnings == 0
