"""dipole-cli train."""
import csv
import json
from pathlib import Path

import numpy as np

import harness
import signals

THREE = ["I", "II", "V2"]
TRUE = np.array([0.5, -0.8, 1.2])


def record(path, seed, weights, noise=0.0):
    """Correlated inputs of 3 to 20 Hz, which training's filter leaves alone, and V4 as their weighted sum."""
    random, time = np.random.default_rng(seed), np.arange(1000) / 250
    waves = np.sin(2 * np.pi * np.outer([3, 7, 13, 20], time)) * np.hanning(len(time))
    inputs = (np.eye(3) + 0.3 * random.normal(size=(3, 3))) @ waves[:3]
    output = (weights(inputs) if callable(weights) else weights) @ inputs + noise * waves[3]
    Path(path).parent.mkdir(exist_ok=True, parents=True)
    signals.write(path, dict(zip(["time_s", *THREE, "V4"], [time, *inputs, output])), [*THREE, "V4"])
    return inputs, output


def train(*args):
    rows = harness.rows("train", *args, "--from", "I,II,V2", "--to", "V4", "-o", "made")
    return json.loads(Path("made").read_text()), {r["model"]: float(r["median_r"]) for r in rows if r["lead"] == "V4"}


def test_the_simplex_reaches_least_squares():
    made = [record(f"set/{n}.csv", n, TRUE + np.random.default_rng(n).normal(0, 0.3, 3), 0.3) for n in range(6)]
    scales = [(x.var(1).sum() * y.var()) ** -0.25 for x, y in made]
    expected = np.linalg.lstsq(np.vstack([s * x.T for s, (x, _) in zip(scales, made)]),
                               np.hstack([s * y for s, (_, y) in zip(scales, made)]), rcond=None)[0]
    transform, r = train("set", "--objective", "squared", "--factors", 4, "--no-segments")
    assert np.allclose(transform["weights"][0], expected, atol=2e-3) and abs(r["simplex"] - r["least_squares"]) < 2e-4


def test_the_robust_objective_ignores_an_odd_patient():
    for n in range(8):
        record(f"set/{n}.csv", n, TRUE if n else -TRUE)
    robust, squared = (np.abs(train("set", "--objective", objective, "--no-segments")[0]["weights"][0] - TRUE).max()
                       for objective in ("robust", "squared"))
    assert robust < 0.01 and squared > 0.1


def test_factor_analysis_drops_the_weakest_factor():
    inputs, output = record("one.csv", 1, TRUE, 0.5)
    record("two.csv", 1, TRUE, 0.5)
    weakest = np.linalg.eigh(np.cov(np.vstack([inputs, output])))[1][:, 0]
    weights = train("one.csv", "two.csv", "--no-segments")[0]["weights"][0]
    assert np.allclose(weights, -weakest[:3] / weakest[3], atol=5e-3) and not np.allclose(weights, TRUE, atol=0.02)


def test_a_patient_is_left_out_whole():
    """Two patients are each other's opposite, so only a leak between folds can give a positive r."""
    for n in range(6):
        record(f"set/patient{n % 2}/{n}.csv", n, TRUE * (-1) ** n)
        record(f"flat/{n}.csv", n, TRUE * (-1) ** n)
    Path("who.csv").write_text("patient_id,record\n" + "".join(f"{n % 2},{n}\n" for n in range(6)))
    for args in (("set",), ("flat", "--patients", "who.csv")):
        transform, r = train(*args, "--no-segments", "--source", 'A "set"')
        assert r["simplex"] < -0.99
        assert [transform["made"][key] for key in ("patients", "recordings", "source")] == [2, 6, 'A "set"']


def test_an_adaptive_matrix_learns_from_shape():
    def weights(inputs):
        return TRUE + [0, 3 * signals.correlation(inputs[0], inputs[2]), 0]

    for n in range(40):
        record(f"set/{n}.csv", n, weights)
    transform, r = train("set", "--adaptive", "--no-segments")
    assert transform["kind"] == "adaptive" and 1 - r["adaptive"] < (1 - r["simplex"]) / 2
    adapted, fixed = [], []
    for n in range(100, 115):
        inputs, output = record("new.csv", n, weights)
        adapted.append(np.std(signals.printed("derive", "new.csv", "--transform", "made", "--to", "V4")["V4"] - output))
        fixed.append(np.std(transform["weights"][0] @ inputs - output))
    assert sum(adapted) < 0.85 * sum(fixed)  # with so few patients, the ridge holds back half the gain


def test_segments():
    harness.cli("simulate", "--duration", 20, "--rate", 250, "--truth", "truth.csv", "-o", "one.csv")
    transform, r = train("one.csv", "--factors", 4)
    assert transform["accuracy"]["cross_validated_by"] == "half" and r["segments"] > r["simplex"] > 0.99

    # With a constant input, the output shows which segment's matrix is in force.
    x = signals.printed("convert", "one.csv")
    signals.write("marked.csv", {**x, "V9": 1 + 0 * x["I"]}, [*THREE, "V9"])
    Path("marks").write_text(json.dumps({
        "format": "dipole-transform", "version": 1, "kind": "matrix", "inputs": ["V9"], "outputs": ["V4"],
        "weights": [[9]], "segments": {"pr": [[0]], "qrs": [[1]], "st_t": [[2]]}}))
    found = signals.printed("derive", "marked.csv", "--transform", "marks", "--segments", "--to", "V4")["V4"]
    for beat in csv.DictReader(Path("truth.csv").read_text().splitlines()):
        assert [found[round(250 * (float(beat["r_s"]) + s))] for s in (-0.12, 0, 0.2)] == [0, 1, 2]
    assert np.abs(np.diff(found)).max() < 0.41


def test_unusable_recordings():
    record("set/good.csv", 1, TRUE)
    record("set/flat.csv", 2, 0 * TRUE)
    common = "--from", "I,II,V2", "--no-segments", "--to"
    assert "V4 is flat" in harness.cli("train", "set", *common, "V4", "-o", "made").stderr
    assert "V9" in harness.cli("train", "set", *common, "V9", "-o", "none", status=1).stderr
    assert "20 patients" in harness.cli("train", "set", *common, "V4", "--adaptive", "-o", "none", status=1).stderr
    harness.cli("train", "set", *common, "III", "-o", "none", status=2)
    harness.cli("train", "set", *common, "V4", "-o", "set/good.csv", status=1)
    assert not Path("none").exists() and Path("set/good.csv").read_text().startswith("time_s")


harness.main(globals())
