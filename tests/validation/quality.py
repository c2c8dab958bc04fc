#!/usr/bin/python3
"""Measure the quality warnings: how many clinical recordings get each, as recorded and with a fault put in.

FOLDER holds ptbxl/ (500 Hz records, with labels.csv) and noise/ (the MIT-BIH Noise Stress Test Database).
"""
import argparse
import collections
import functools
import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Callable, Iterable

import numpy as np
from scipy import signal

import physionet
from boundaries import DEFAULT_CLI, list_ptbxl, run
from physionet import Array, Record

Random = np.random.Generator
Fault = Callable[[Record, Random], Record]
LEAD_I, LEAD_II, LEAD_III, AVR, AVL, AVF, V1 = range(7)


def swap_arms(record: Record, _: Random) -> Record:
    mv = record.mv[:, [LEAD_I, LEAD_III, LEAD_II, AVL, AVR, *range(AVF, 12)]]
    mv[:, LEAD_I] *= -1
    return replace(record, mv=mv)


def keep_limbs(record: Record, _: Random) -> Record:
    return replace(record, mv=record.mv[:, :V1], names=record.names[:V1])


def change_lead(change: Callable[[Array], Array], first: int = V1, last: int = 11) -> Fault:
    """A fault in one lead, drawn from `first` to `last`."""
    def fault(record: Record, random: Random) -> Record:
        mv, lead = record.mv.copy(), random.integers(first, last + 1)
        mv[:, lead] = change(mv[:, lead])
        return replace(record, mv=mv)
    return fault


def clip(mv: Array) -> Array:
    limit = 0.6 * np.percentile(np.abs(mv - np.median(mv)), 99.8)
    clipped: Array = np.clip(mv, np.median(mv) - limit, np.median(mv) + limit)
    return clipped


def add_noise(header: Path, rms_mv: float) -> Fault:
    """What lies under 1 Hz is left out: the baseline filter removes most of it."""
    noise = physionet.read_record(header)
    noise_mv = signal.sosfiltfilt(signal.butter(2, 1, "highpass", fs=noise.rate_hz, output="sos"), noise.mv[:, 0])

    def fault(record: Record, random: Random) -> Record:
        length = round(len(record.mv) * noise.rate_hz / record.rate_hz)
        start = random.integers(len(noise.mv) - length)
        piece = signal.resample(noise_mv[start:start + length], len(record.mv))
        scaled: Array = rms_mv * piece / piece.std()
        return change_lead(functools.partial(np.add, scaled))(record, random)
    return fault


def list_faults(folder: Path) -> list[tuple[str, str, Fault]]:
    """Each fault's description, the warning that it calls for, and how it is made."""
    return [
        ("arms swapped", "arms_swapped", swap_arms),
        ("arms swapped, limb leads only", "arms_swapped", lambda r, random: keep_limbs(swap_arms(r, random), random)),
        ("a lead flat", "flat_lead", change_lead(np.zeros_like, LEAD_I)),
        ("a lead flat for the last 5 s", "flat_lead",
         change_lead(lambda mv: mv * (np.arange(len(mv)) < 2500), LEAD_I)),
        ("a chest lead clipped at 60 %", "clipped_lead", change_lead(clip)),
        ("I, II or III at half its gain", "einthoven", change_lead(lambda mv: mv / 2, LEAD_I, LEAD_III)),
        ("1000 times too small", "implausible_scale", lambda r, _: replace(r, mv=r.mv / 1000)),
        ("1000 times too large", "implausible_scale", lambda r, _: replace(r, mv=r.mv * 1000)),
        ("0.2 mV of muscle noise in a chest lead", "noise", add_noise(folder / "noise/ma.hea", 0.2)),
        ("0.4 mV of electrode motion in a chest lead", "noise", add_noise(folder / "noise/em.hea", 0.4)),
        ("cut to 1.5 s", "few_beats", lambda r, _: replace(r, mv=r.mv[:750])),
    ]


read_record = functools.cache(physionet.read_record)


def count_warnings(cli: Path, headers: Iterable[Path], fault: Fault | None = None) -> collections.Counter[str]:
    """How many of the records get each code."""
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as scratch:
        if fault:
            for header in headers:
                record = fault(read_record(header), random)
                gain = 1000 / 1000 ** round(np.log10(np.ptp(record.mv) / 3) / 3)  # PTB-XL's, at whatever scale
                physionet.write_record(Path(scratch) / header.name, record, gain)
        lines = run(cli, "analyse", *([scratch] if fault else headers)).splitlines()
    return collections.Counter(code for line in lines
                               for code in {warning["code"] for warning in json.loads(line)["warnings"]})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--cli", type=Path, default=DEFAULT_CLI)
    args = parser.parse_args()
    headers = list_ptbxl(args.folder)

    print(f"Of {len(headers)} PTB-XL records")
    print("  as recorded:", dict(count_warnings(args.cli, headers)))
    print("  limb leads only:", dict(count_warnings(args.cli, headers, keep_limbs)))
    for name, code, fault in list_faults(args.folder):
        counts = count_warnings(args.cli, headers, fault)
        print(f"  {name}: {100 * counts[code] / len(headers):.1f} % get {code}; in all {dict(counts)}")


if __name__ == "__main__":
    main()
