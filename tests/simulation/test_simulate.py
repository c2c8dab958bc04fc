"""dipole-cli simulate."""
import csv
from pathlib import Path

import numpy as np

import harness
import signals


def test_a_normal_ecg_in_every_lead():
    for seed in (1, 2, 3):
        x = signals.printed("simulate", "--leads", "all", "--seed", seed, "--duration", 1, "--noise", 0)
        qrs = {name: mv[220:280] for name, mv in x.items()}
        assert all(qrs[name].max() > -2 * qrs[name].min() for name in ("I", "II", "V5", "V6", "V7", "V8", "V9", "X"))
        assert all(-qrs[name].min() > qrs[name].max() for name in ("aVR", "V1", "V2", "V3R", "V4R"))
        assert qrs["V1"].max() < qrs["V2"].max() < qrs["V4"].max() < 2.5
        assert all(x[name][300:420].max() > 0.1 for name in ("I", "II", "V2", "V3", "V4", "V5", "V6"))
        assert 0.08 < x["II"][:215].max() < 0.25 and x["V1"][:215].min() < -0.01 < 0.02 < x["V1"][:215].max()


def test_ischaemia_shifts_st_and_lowers_the_marker():
    x = signals.printed("simulate", "--leads", "eight", "--duration", 20, "--ischaemia", "4,20", "--truth", "truth.csv")
    beats = list(csv.DictReader(Path("truth.csv").open()))

    def measure(beat):
        first, j, last = (round(500 * float(beat[key])) for key in ("p_on_s", "qrs_off_s", "t_end_s"))
        powers = np.linalg.svd(np.array(list(x.values()))[1:, first:last], compute_uv=False) ** 2
        return x["II"][j + 30], 100 * powers[:2].sum() / powers.sum()

    (st_before, marker_before), (st, marker) = measure(beats[1]), measure(beats[13])
    assert abs(st_before) < 0.05 and st > 0.2 and marker_before > 98.5 and marker < 96


def test_disturbances_have_the_size_asked_for():
    common = "simulate", "--leads", "V5,II", "--duration", 200, "--rate", 125, "--noise"
    clean = signals.printed(*common, 0)
    assert list(clean) == ["time_s", "V5", "II"]
    for flags in ((0.1,), (0, "--wander", 0.1)):
        assert abs(np.std(signals.printed(*common, *flags)["V5"] - clean["V5"]) - 0.1) < 0.01
    hum = signals.printed(*common, 0, "--hum", 0.1, "--mains", 60)["II"] - clean["II"]
    assert np.argmax(np.abs(np.fft.rfft(hum))) == 60 * 200


def test_bad_values():
    for flags in (("--duration", "x"), ("--heart-rate", 900), ("--leads", "V99"), ("--episode", "pause,5"),
                  ("--episode", "pause,1,5", "--episode", "sinus,4,8,40"), ("--ischaemia", "9,3"), ("--seed", -1)):
        assert harness.cli("simulate", *flags, "-o", "x.csv", status=2).stderr and not Path("x.csv").exists()


harness.main(globals())
