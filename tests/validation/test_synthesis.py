"""Derived leads and maps on public recordings; synthesis.py prints the full figures."""
import json
from pathlib import Path

import numpy as np

import harness
import synthesis
from harness import CLI, DATA
from synthesis import EIGHT, FRANK, THREE


def test_the_shipped_matrix_is_what_train_makes():
    harness.cli("train", DATA / "ptbxl", "--patients", DATA / "ptbxl/labels.csv", "--from", "I,II,V2", "--to", "eight",
                "--adaptive", "--no-segments", "-o", "made")
    made, shipped = (json.loads(p.read_text()) for p in (Path("made"), harness.ROOT / "data/transforms/adaptive.json"))
    assert made["accuracy"]["adaptive"]["median_r"] >= 0.915
    assert made["accuracy"]["adaptive"]["median_r"] > made["accuracy"]["simplex"]["median_r"]
    assert np.allclose(made["weights"], shipped["weights"], atol=0.01)
    assert np.allclose(made["adaptation"]["weights"], shipped["adaptation"]["weights"], atol=0.01)


def test_frank_leads():
    patients = synthesis.read_patients(DATA)
    assert np.median(synthesis.score_leads(CLI, patients, EIGHT, FRANK)) >= 0.95
    assert np.median(synthesis.score_leads(CLI, patients, THREE, FRANK)) >= 0.92


def test_maps():
    for case in ("healthy_64", "infarct_120"):
        for shown, least_r, most_error in ((EIGHT, 0.90, 0.43), (THREE, 0.86, 0.55)):
            r, error, _ = synthesis.score_map(CLI, DATA / "maps" / case, shown)
            assert r >= least_r and error <= most_error, (case, shown, r, error)


harness.main(globals())
