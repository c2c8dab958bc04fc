#!/usr/bin/python3
"""Measure wave boundaries on PhysioNet databases, through dipole-cli.

FOLDER holds ludb/ and ptbxl/ (500 Hz records, with labels.csv: the columns record and scp_codes).
"""
import argparse
import csv
import io
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Iterable

import numpy as np
from scipy import signal

import ludb
import physionet
from physionet import Array

DEFAULT_CLI = Path(__file__).resolve().parents[2] / "build/app/cli/dipole-cli"


def run(cli: Path, *args: object) -> str:
    return subprocess.run([cli, *map(str, args)], capture_output=True, text=True, check=True).stdout


def find_beats(cli: Path, header: Path) -> Array:
    """A row for each beat: ludb.MARKS, rest_s and r_s."""
    rows = csv.DictReader(io.StringIO(run(cli, "beats", header)))
    keys = [*ludb.MARKS, "rest_s", "r_s"]
    return np.array([[row[key] or "nan" for key in keys] for row in rows], float).reshape(-1, len(keys))


def pair_off(r_s: Array, found: Array) -> Array:
    """The row of `found` for each of `r_s`; NaN where there is none."""
    paired = np.full((len(r_s), found.shape[1]), np.nan)
    for index, match in physionet.match_beats(list(r_s), list(found[:, -1])):
        paired[index] = found[match]
    return paired


def compare_with_ludb(cli: Path, headers: Iterable[Path]) -> Array:
    """A row for each marked beat: the reference's five marks, then the beat as find_beats() gives it."""
    return np.vstack([np.hstack([marks_s, pair_off(r_s, find_beats(cli, header))])
                      for header in headers for r_s, marks_s in [ludb.read_beats(header)]])


def print_comparison(beats: Array) -> None:
    for index, mark in enumerate(ludb.MARKS):
        marked = beats[~np.isnan(beats[:, index])]
        errors_ms = 1000 * (marked[:, 5 + index] - marked[:, index])
        print(f"  {mark:10} {len(marked):4} marked, {100 * np.mean(~np.isnan(errors_ms)):5.1f} % found, "
              f"error {np.nanmean(errors_ms):+4.1f} ms, SD {np.nanstd(errors_ms):4.1f} ms")
    p_off_s, qrs_on_s, rest_s = beats[~np.isnan(beats[:, 1] + beats[:, 2])][:, [1, 2, 10]].T
    inside = (p_off_s - 0.025 <= rest_s) & (rest_s <= qrs_on_s + 0.005)
    print(f"  rest segment in the PQ segment: {100 * inside.mean():.1f} %")


def list_ptbxl(folder: Path, *codes: str) -> list[Path]:
    """The records with any of the SCP codes; all if none is given."""
    with open(folder / "ptbxl/labels.csv") as labels:
        return [folder / "ptbxl" / f"{row['record']}.hea" for row in csv.DictReader(labels)
                if not codes or any(f"'{code}'" in row["scp_codes"] for code in codes)]


def list_fibrillating(folder: Path) -> dict[str, list[Path]]:
    """Records in atrial fibrillation or flutter. One that is also labelled as sinus rhythm is left out."""
    return {"LUDB": [header for header in sorted(folder.glob("ludb/*.hea")) if ludb.has_atrial_fibrillation(header)],
            "PTB-XL": sorted(set(list_ptbxl(folder, "AFIB", "AFLT")) - set(list_ptbxl(folder, "SR")))}


def share_with_p(cli: Path, headers: Iterable[Path]) -> float:
    return float(np.mean(~np.isnan(np.vstack([find_beats(cli, header) for header in headers])[:, 0])))


def compare_rates(cli: Path, headers: Iterable[Path], rate_hz: int) -> Array:
    """How far each mark of each beat moves, in ms, when its record is resampled."""
    moves = []
    with tempfile.TemporaryDirectory() as scratch:
        for header in headers:
            record, copy = physionet.read_record(header), Path(scratch) / header.name
            mv = signal.resample_poly(record.mv, rate_hz, round(record.rate_hz), padtype="line")
            physionet.write_record(copy, replace(record, rate_hz=rate_hz, mv=mv))
            own = find_beats(cli, header)
            moves.append(1000 * np.abs(pair_off(own[:, -1], find_beats(cli, copy)) - own)[:, :5])
    return np.vstack(moves)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--cli", type=Path, default=DEFAULT_CLI)
    args = parser.parse_args()
    marked, clinical = sorted(args.folder.glob("ludb/*.hea")), list_ptbxl(args.folder)

    print(f"Boundaries on {len(marked)} LUDB records (not cross-validated: see tests/waves/fit_boundaries.py)")
    print_comparison(compare_with_ludb(args.cli, marked))
    print("Beats given a P wave")
    rhythms = {f"{name}, fibrillation or flutter": headers for name, headers in list_fibrillating(args.folder).items()}
    for name, headers in {**rhythms, "PTB-XL, sinus rhythm": list_ptbxl(args.folder, "SR")}.items():
        print(f"  {name}, {len(headers)} records: {100 * share_with_p(args.cli, headers):.1f} %")
    print("Movement of the marks when every fifth PTB-XL record is resampled")
    for rate_hz in (250, 1000):
        median_ms, most_ms = np.nanpercentile(compare_rates(args.cli, clinical[::5], rate_hz), (50, 95))
        print(f"  {rate_hz} Hz: median {median_ms:.1f} ms, 95th percentile {most_ms:.1f} ms")


if __name__ == "__main__":
    main()
