"""The recordings that the benchmarks read. Each is made once, and kept in a folder."""
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from typing import Sequence

import numpy as np
from scipy import signal

import physionet
from physionet import Array

TWELVE_RATE_HZ = 500
COHORT_COPIES = 8
SIMULATED_S = 1800
HOLTER_PATIENT = ("--ventricular", "0.03", "--supraventricular", "0.02", "--noise", "0.01", "--wander", "0.1")


def join(header: Path, parts: Sequence[Path], hours: float) -> Path:
    """Writes a record of the signal files of `parts`, one after another and over again. They share one layout."""
    rate_hz, signals, _ = physionet.read_header(parts[0])
    n_frames, data = round(hours * 3600 * rate_hz), header.with_suffix(".dat")
    size = round(n_frames * len(signals) * (1.5 if signals[0][1] == "212" else 2))
    with open(data, "wb") as joined:
        while joined.tell() < size:
            for part in parts:
                joined.write(part.with_suffix(".dat").read_bytes()[:size - joined.tell()])
    lines = [" ".join([data.name, *fields[1:5], "0 0 0", fields[-1]]) for fields in signals]
    header.write_text("\n".join([f"{header.stem} {len(signals)} {rate_hz:g} {n_frames}", *lines, ""]))
    return header


def read_first_lead(header: Path) -> Array:
    """In counts, as float64. The other leads are never held in memory."""
    signals = physionet.read_header(header)[1]
    if signals[0][1] == "212":
        stored = np.memmap(header.with_suffix(".dat"), "u1", "r").reshape(-1, 3)
        return np.array((stored[:, 0] | stored[:, 1].astype(np.int16) << 8) << 4 >> 4, float)
    return np.array(np.memmap(header.with_suffix(".dat"), "<i2", "r")[::len(signals)], float)


class Inputs:
    def __init__(self, cli: Path, data: Path, folder: Path) -> None:
        self.cli, self.data, self.folder = cli, data, folder
        folder.mkdir(parents=True, exist_ok=True)

    def find(self, pattern: str) -> list[Path]:
        headers = sorted(self.data.glob(pattern))
        if not headers:
            raise FileNotFoundError(f"there is no {self.data / pattern}")
        return headers

    def joined(self, name: str, parts: Sequence[Path], hours: float) -> Path:
        header = self.folder / f"{name}_{round(hours * 60)}min.hea"
        return header if header.exists() else join(header, parts, hours)

    def two_leads(self, hours: float) -> Path:
        """The MIT-BIH records, joined."""
        return self.joined("mitdb", self.find("mitdb/*.hea"), hours)

    def twelve_simulated(self, hours: float) -> Path:
        """Half an hour with ectopic beats, noise and wander, repeated."""
        part = self.folder / "simulated.hea"
        if not part.exists():
            subprocess.run([self.cli, "simulate", "--duration", str(SIMULATED_S), "--rate", str(TWELVE_RATE_HZ),
                            *HOLTER_PATIENT, "-o", part], check=True)
        return self.joined("simulated", [part], hours)

    def twelve_real(self, hours: float) -> Path:
        """The standard leads of the first record of each PTB patient, joined: the heart changes every two minutes."""
        parts = []
        for patient in self.find("ptbdb/patient*"):
            parts.append(self.folder / f"{patient.name}.hea")
            if not parts[-1].exists():
                record = physionet.read_record(min(patient.glob("*.hea")))
                mv = signal.resample_poly(record.mv[:, :12], TWELVE_RATE_HZ, round(record.rate_hz), padtype="line")
                physionet.write_record(parts[-1],
                                       replace(record, rate_hz=TWELVE_RATE_HZ, names=record.names[:12], mv=mv))
        return self.joined("ptbdb", parts, hours)

    def cohort(self) -> Path:
        """A folder with several copies of the PTB-XL records."""
        folder = self.folder / "cohort"
        if not folder.exists():
            source = self.find("ptbxl/*.hea")[0].parent
            for copy in range(COHORT_COPIES):
                shutil.copytree(source, folder / str(copy), copy_function=shutil.copyfile)
                (folder / str(copy)).chmod(0o755)
        return folder
