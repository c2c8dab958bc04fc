"""calibrate, derive --transform and gradient, as a script uses them."""
import csv
import json
from pathlib import Path

import numpy as np

import harness
from harness import cli, rows


def table(*args):
    found = rows(*args)
    return {name: np.array([float(row[name] or "nan") for row in found]) for name in found[0]}


def write(path, columns):
    np.savetxt(path, np.column_stack(list(columns.values())), "%.5f", ",", header=",".join(columns), comments="")


def test_from_patches_to_leads():
    cli("play-units", "--duration", 15, "-o", "both.hea")
    done = cli("calibrate", "both.hea", "--patient", "Ana Soler", "--record", "record.pdf", "-o", "ana.calibration")
    assert "the cables may come off" in done.stderr
    stored = json.loads(Path("ana.calibration").read_text())
    assert stored["passed"] and stored["patient"]["name"] == "Ana Soler" and stored["patches"][1]["height_cm"] == -11
    assert Path("record.pdf").read_bytes().startswith(b"%PDF")

    cli("convert", "both.hea", "--leads", "A_x,A_y,B_x,B_y,C_x,C_y", "-o", "alone.hea")
    cli("simulate", "--duration", 15, "--leads", "all", "-o", "truth.csv")
    truth = table("convert", "truth.csv", "-o", "-")
    found = table("derive", "alone.hea", "--transform", "ana.calibration", "--to", "V5,aVF,V1,X", "-o", "-")
    assert list(found) == ["time_s", "V5", "aVF", "V1", "X"]
    assert all(np.corrcoef(found[name], truth[name])[0, 1] > 0.97 for name in found)

    Path("alone.hea").write_text(Path("alone.hea").read_text() + "# Patient name: Eva Roig\n")
    assert "made for Ana Soler, and this patient is Eva Roig" in cli(
        "derive", "alone.hea", "--transform", "ana.calibration", "--to", "I").stderr
    result = json.loads(cli("analyse", "alone.hea", "--transform", "ana.calibration").stdout)
    assert abs(result["heart_rate_bpm"] - 70) < 3 and result["qrst_angle_area_deg"] is not None
    assert "other-patient" in [warning["code"] for warning in result["warnings"]]
    assert "Patch A is needed" in cli("derive", "truth.csv", "--transform", "ana.calibration", "--to", "I",
                                      status=1).stderr


def test_left_leg_and_named_inputs():
    cli("play-units", "--duration", 10, "-o", "both.csv")
    columns = table("convert", "both.csv", "-o", "-")
    write("plain.csv", {name.replace("-LL", "").replace("_", "p"): values for name, values in columns.items()})
    named = json.loads(cli("calibrate", "both.csv", "--targets", "V2").stdout)
    flagged = json.loads(cli("calibrate", "plain.csv", "--inputs", "1,2,Bpx,Bpy,5,6", "--targets", "V2",
                             "--left-leg").stdout)
    assert np.allclose(named["leads"]["V2"]["weights"], flagged["leads"]["V2"]["weights"], atol=0.02)


def test_bad_input():
    cli("play-units", "--duration", 10, "-o", "both.csv")
    assert "3.0 s is too short" in cli("calibrate", "both.csv", "--end", 3, status=1).stderr
    assert "in pairs" in cli("calibrate", "both.csv", "--inputs", "A_x,A_y,B_x", status=2).stderr
    assert "no wired lead V9" in cli("calibrate", "both.csv", "--targets", "V9", status=1).stderr
    assert "connected twice" in cli("calibrate", "both.csv", "--inputs", "A_x,A_y,B_x,B_y,A_x,A_y").stderr
    assert "dependent" in cli("calibrate", "both.csv", "--inputs", "A_x,A_y,B_x,A_y").stderr
    assert "fit is poor" in cli("calibrate", "both.csv", "--inputs", "A_x,A_x", "-o", "poor").stderr
    assert "did not pass" in cli("derive", "both.csv", "--transform", "poor", "--to", "I").stderr
    Path("poor").write_text(Path("poor").read_text().replace('"weights": [', '"weights": [1, '))
    assert "damaged" in cli("derive", "both.csv", "--transform", "poor", "--to", "I", status=1).stderr


def test_gradient():
    time = np.arange(5000) / 500
    wave = np.sin(2 * np.pi * 5 * time)
    common = np.sin(2 * np.pi * 9 * time)
    write("sensors.csv", {"time_s": time, "s1": common, "s2": common + 0.3 * wave, "s3": common + 0.4 * wave,
                          "s4": common - 0.1 * wave, "I": wave})
    defined = ("sensors.csv", "--electrode", "L=s1,s2,s3", "--electrode", "K=s4,s1,s1,s1", "--electrode", "M=s1,s1,s1")
    vectors = table("gradient", *defined)
    peak = 2525
    assert abs(vectors["L_size"][peak] - 0.5) < 0.01 and abs(vectors["L_direction (deg)"][peak] - 53.1) < 0.5
    assert abs(vectors["K_size"][peak] - 0.1) < 0.01 and abs(vectors["K_direction (deg)"][peak]) < 0.5

    leads = table("gradient", *defined, "--between", "L,K")
    assert len(leads) == 9 and abs(leads["length"][peak] - 0.4) < 0.01 and abs(leads["components"][peak] - 0.6) < 0.01
    limbs = table("gradient", *defined, "--limbs", "K,L,M")
    assert np.allclose(limbs["I"], leads["components"])
    assert np.allclose(limbs["III"], limbs["II"] - limbs["I"], atol=1e-3)
    ranks = rows("gradient", *defined, "--between", "L,K", "--rank", "I")
    assert ranks[0]["method"].startswith("component") and float(ranks[0]["r"]) > 0.99 > float(ranks[-1]["r"])
    assert "--electrode" in cli("gradient", "sensors.csv", status=1).stderr
    assert "different electrodes" in cli("gradient", *defined, "--between", "L,L", status=2).stderr


def test_a_calibration_does_not_name_its_patient_in_anonymous_output():
    cli("play-units", "--duration", 12, "-o", "in.hea")
    cli("calibrate", "in.hea", "--patient", "Secret", "-o", "Secret.calibration")
    given = ("in.hea", "--transform", "Secret.calibration")
    assert "patient-unchecked" in cli("analyse", *given).stdout
    assert "Secret" in cli("analyse", *given).stdout
    assert "Secret" not in cli("analyse", *given, "--anonymous").stdout
    cli("figure", "report", *given, "--anonymous", "-o", "report.svg")
    assert "Secret" not in Path("report.svg").read_text()


def test_released_version_applies():
    """The fixture was fitted to the simulator's usual patient, with phase terms."""
    cli("play-units", "--duration", 12, "-o", "in.hea")
    stored = harness.ROOT / "tests/patch/fixtures/version-1.calibration"
    found = table("derive", "in.hea", "--transform", stored, "--to", "I,II,V2", "-o", "-")
    truth = table("simulate", "--duration", 12, "-o", "-")
    assert all(np.std(found[name] - truth[name]) < 0.2 * np.std(truth[name]) for name in ("I", "II", "V2"))


def test_a_dead_wired_electrode_fails():
    cli("play-units", "--duration", 12, "-o", "whole.csv")
    rows = list(csv.DictReader(open("whole.csv")))
    for channel, missing in (("V3-LL", ["V3"]), ("II", ["II", "V1", "V2", "V3", "V4", "V5", "V6"])):
        with open("dead.csv", "w") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows({**row, channel: 0} for row in rows)
        said = cli("calibrate", "dead.csv", "-o", "dead.calibration").stderr
        made = json.loads(Path("dead.calibration").read_text())
        assert f"no signal in the wired {missing[0]}." in said and "leave the cables on" in said
        assert not made["passed"] and made["missing_leads"] == missing and not set(missing) & set(made["leads"])
        assert "did not pass" in cli("derive", "whole.csv", "--transform", "dead.calibration", "--to", "I").stderr


harness.main(globals())
