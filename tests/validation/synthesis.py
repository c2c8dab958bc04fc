#!/usr/bin/python3
"""Measures derived leads and maps on recordings that the matrices in use were not fitted to, and the
eigenvalue marker on PTB-XL.

usage: synthesis.py CLI DATA
DATA holds ptbdb/, maps/ and ptbxl/. Accuracy on PTB-XL, the training set, comes from `dipole-cli train` alone.
"""
import csv
import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import signal

import boundaries
import physionet
from physionet import Array

EIGHT = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"]
THREE = ["I", "II", "V2"]
CHEST = ["V1", "V3", "V4", "V5", "V6"]
FRANK = ["X", "Y", "Z"]
POSTERIOR_SITES = {"V7": "n220", "V8": "n221", "V9": "n222"}  # of maps/infarct_120
INFARCTS = ["IMI", "ASMI", "ILMI", "AMI", "ALMI", "LMI", "IPLMI", "IPMI", "PMI"]  # SCP codes
MARKER_PERCENT = 97
RATE_HZ = 1000
Table = dict[str, Array]


def parse(text: str) -> Table:
    header, _, body = text.partition("\n")
    return dict(zip(header.strip().split(",")[1:], np.loadtxt(io.StringIO(body), delimiter=",").T[1:]))


def write(path: Path, table: Table, names: list[str]) -> Path:
    columns = [np.arange(len(table[names[0]])) / RATE_HZ, *(table[name] for name in names)]
    np.savetxt(path, np.column_stack(columns), "%.5f", ",", header=",".join(["time_s", *names]), comments="")
    return path


def run(cli: Path, command: str, table: Table, shown: list[str], *flags: str | Path) -> Table:
    """What a command makes of the `shown` leads, and nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        given = write(Path(folder) / "in.csv", table, shown)
        return parse(subprocess.run([cli, command, given, *flags], capture_output=True, text=True, check=True).stdout)


def read_ptb(header: Path) -> Table:
    """The first ten seconds, from 0.5 to 100 Hz."""
    record = physionet.read_record(header)
    band = signal.butter(2, (0.5, 100), "bandpass", fs=record.rate_hz, output="sos")
    names = [name[1].upper() if name in ("vx", "vy", "vz") else name.upper() for name in record.names]
    return dict(zip(names, signal.sosfiltfilt(band, record.mv[:10 * RATE_HZ], axis=0).T))


def mean_r(found: Table, truth: Table) -> float:
    return float(np.mean([np.corrcoef(found[name], truth[name])[0, 1] for name in found]))


def read_patients(data: Path) -> list[Table]:
    return [read_ptb(min(patient.glob("*.hea"))) for patient in sorted(data.glob("ptbdb/patient*"))]


def score_leads(cli: Path, patients: list[Table], shown: list[str], wanted: list[str], *flags: str) -> list[float]:
    return [mean_r(run(cli, "derive", table, shown, "--to", ",".join(wanted), *flags), table) for table in patients]


def score_own_matrix(cli: Path, data: Path) -> list[tuple[float, float]]:
    """For each later record of a patient: r with the matrix of the record before, and with the default."""
    scores = []
    for patient in sorted(data.glob("ptbdb/patient*")):
        headers = sorted(patient.glob("*.hea"))
        for earlier, later in zip(headers, headers[1:]):
            tables = [read_ptb(later)]
            scores.append((score_leads(cli, tables, THREE, CHEST, "--reference", str(earlier))[0],
                           score_leads(cli, tables, THREE, CHEST)[0]))
    return scores


def score_map(cli: Path, case: Path, shown: list[str]) -> tuple[float, float, float]:
    """The median r over the active instants, the relative error, and the median site's error over its uncertainty."""
    truth = np.array(list(parse((case / "potentials.csv").read_text()).values()))
    with tempfile.TemporaryDirectory() as folder:
        sites = Path(folder) / "sites.csv"
        found = np.array(list(run(cli, "map", parse((case / "leads.csv").read_text()), shown,
                                  "--sites", case / "sites.csv", "--uncertainty", sites).values()))
        stated = [float(row["uncertainty"]) for row in csv.DictReader(sites.read_text().splitlines())]
    power = (truth ** 2).mean(0)
    r = [np.corrcoef(found[:, i], truth[:, i])[0, 1] for i in np.flatnonzero(power > 0.01 * power.max())]
    errors = np.linalg.norm(found - truth, axis=1) / np.linalg.norm(truth, axis=1)
    return (float(np.median(r)), float(np.linalg.norm(found - truth) / np.linalg.norm(truth)),
            float(np.median(errors / np.maximum(stated, 0.01))))


def score_posterior(cli: Path, data: Path, shown: list[str]) -> dict[str, tuple[float, float]]:
    """For V7, V8 and V9: r, and the estimate's RMS over the measurement's."""
    case = data / "maps/infarct_120"
    truth = parse((case / "potentials.csv").read_text())
    found = run(cli, "derive", parse((case / "leads.csv").read_text()), shown, "--to", ",".join(POSTERIOR_SITES))
    return {lead: (np.corrcoef(found[lead], truth[site])[0, 1], found[lead].std() / truth[site].std())
            for lead, site in POSTERIOR_SITES.items()}


def score_marker(cli: Path, data: Path, basis: str) -> tuple[int, int, float, float, float]:
    """How many records have an infarct and how many are normal; the sensitivity, specificity and ROC area."""
    def markers(headers: set[Path]) -> Array:
        lines = boundaries.run(cli, "analyse", "--basis", basis, *headers).splitlines()
        return np.array([json.loads(line)["eigen_marker_percent"] for line in lines], float)

    with_infarct = set(boundaries.list_ptbxl(data, *INFARCTS))
    ill, well = markers(with_infarct), markers(set(boundaries.list_ptbxl(data, "NORM")) - with_infarct)
    return (len(ill), len(well), float(np.mean(ill < MARKER_PERCENT)), float(np.mean(well >= MARKER_PERCENT)),
            float(np.mean(ill[:, None] < well)))


def main(cli: Path, data: Path) -> None:
    patients = read_patients(data)
    for shown, wanted, name in ((THREE, CHEST, "adaptive"), (THREE, CHEST, "universal"), (THREE, FRANK, "adaptive"),
                                (THREE, FRANK, "universal"), (EIGHT, FRANK, "kors"), (EIGHT, FRANK, "inverse-dower"),
                                (FRANK, EIGHT, ""), (FRANK, EIGHT, "dower")):
        r = score_leads(cli, patients, shown, wanted, *(["--transform", name] if name else []))
        print(f"{','.join(shown)} to {','.join(wanted)} by {name or 'default'}: "
              f"median r {np.median(r):.3f}, mean {np.mean(r):.3f}, {len(r)} patients")
    for lead in EIGHT[2:]:
        r = score_leads(cli, patients, [name for name in EIGHT if name != lead], [lead])
        print(f"{lead} rebuilt from the other seven: median r {np.median(r):.3f}")
    serial = score_own_matrix(cli, data)
    own, default = np.median(serial, 0)
    print(f"own matrix from the record before: median r {own:.3f}, default {default:.3f}, {len(serial)} records")
    for shown in (EIGHT, THREE):
        for lead, (fit, size) in score_posterior(cli, data, shown).items():
            print(f"{lead} from {len(shown)} leads: r {fit:.3f}, size {size:.2f} of the measured")
        for case in sorted(data.glob("maps/*/")):
            fit, error, ratio = score_map(cli, case, shown)
            print(f"{case.name} from {len(shown)} leads: median r {fit:.3f}, relative error {error:.3f}, "
                  f"error over stated uncertainty {ratio:.2f}")
    for basis in ("8", "12", "22", "synthesised"):
        n_ill, n_well, sensitivity, specificity, area = score_marker(cli, data, basis)
        print(f"marker on basis {basis}, {n_ill} infarcts and {n_well} normal: sensitivity {100 * sensitivity:.0f} %, "
              f"specificity {100 * specificity:.0f} %, ROC area {area:.2f}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
