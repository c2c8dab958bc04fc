"""Reads PhysioNet's WFDB records and annotations without Dipole's own reader, and matches beats as AAMI EC57 does.

It covers what the validation databases use: signal formats 16 and 212, one sample to a frame.
"""
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Sequence

import numpy as np

Array = np.ndarray[Any, Any]

# Annotation codes 0 to 41, by their mnemonics.
SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'
AAMI_SYMBOLS = {"N": "NLRBej", "S": "AaJSn", "V": "VEr", "F": "F", "Q": "/fQ?"}
AAMI_CLASSES = {symbol: label for label, symbols in AAMI_SYMBOLS.items() for symbol in symbols}
MATCH_S = 0.15
DEFAULT_GAIN = 200.0


@dataclass
class Record:
    rate_hz: float
    names: list[str]
    mv: Array  # a column for each signal; NaN in gaps
    comments: list[str]


class Annotation(NamedTuple):
    time_s: float
    symbol: str
    text: str


def read_header(header: Path) -> tuple[float, list[list[str]], list[str]]:
    """The sampling rate, the fields of each signal, and the comments."""
    lines = [line.strip() for line in header.read_text().splitlines() if line.strip()]
    record, *signals = (line.split(maxsplit=8) for line in lines if not line.startswith("#"))
    return float(record[2].split("/")[0]), signals, [line.lstrip("# ") for line in lines if line.startswith("#")]


def read_counts(path: Path, layout: str) -> Array:
    """A signal file's samples in their stored order. `layout` is a header's format field, such as 16+24."""
    kind, _, offset = layout.partition("+")
    data = path.read_bytes()[int(offset or 0):]
    if kind == "16":
        counts, invalid = np.frombuffer(data, "<i2", len(data) // 2), -1 << 15
    elif kind == "212":
        low, shared, high = np.frombuffer(data, "u1", len(data) // 3 * 3).reshape(-1, 3).astype(np.int16).T
        counts, invalid = np.column_stack([low | (shared & 15) << 8, high | (shared >> 4) << 8]).ravel(), -1 << 11
        counts = counts << 4 >> 4
    else:
        raise ValueError(f"{path}: format {layout} is not read here")
    return np.where(counts == invalid, np.nan, counts)


def read_record(header: Path) -> Record:
    rate_hz, signals, comments = read_header(header)
    columns = []
    for file in dict.fromkeys(fields[0] for fields in signals):
        stored = [fields for fields in signals if fields[0] == file]
        counts = read_counts(header.parent / file, stored[0][1])
        for index, fields in enumerate(stored):
            gain, *baseline = re.findall(r"[^()]+", fields[2].split("/")[0])
            zero = float(baseline[0] if baseline else fields[4])
            columns.append((counts[index::len(stored)] - zero) / (float(gain) or DEFAULT_GAIN))
    length = min(map(len, columns))
    return Record(rate_hz, [fields[-1] for fields in signals], np.column_stack([c[:length] for c in columns]), comments)


def write_record(header: Path, record: Record, gain: float = 500) -> None:
    """Writes format 16, with `gain` steps to the millivolt."""
    data = header.with_suffix(".dat")
    np.nan_to_num(np.clip(np.round(record.mv * gain), -32767, 32767), nan=-32768).astype("<i2").tofile(data)
    lines = [f"{header.stem} {len(record.names)} {record.rate_hz:g} {len(record.mv)}",
             *(f"{data.name} 16 {gain}/mV 16 0 0 0 0 {name}" for name in record.names)]
    header.write_text("\n".join(lines) + "\n")


def read_annotations(header: Path, annotator: str = "atr") -> list[Annotation]:
    skip, text = 59, 63
    rate_hz, data = read_header(header)[0], header.with_suffix("." + annotator).read_bytes()
    found: list[Annotation] = []
    at = sample = 0
    while word := int.from_bytes(data[at:at + 2], "little"):
        code, value = divmod(word, 1024)
        at += 2
        if code == skip:
            sample += int.from_bytes(data[at + 2:at + 4] + data[at:at + 2], "little", signed=True)
            at += 4
        elif code == text:
            if found:
                found[-1] = found[-1]._replace(text=data[at:at + value].rstrip(b"\0").decode("latin-1"))
            at += value + value % 2
        elif code < skip:
            sample += value
            found.append(Annotation(sample / rate_hz, SYMBOLS[code:code + 1], ""))
    return found


def match_beats(truth_s: Sequence[float], found_s: Sequence[float]) -> list[tuple[int, int]]:
    """The indices of the reference and found beats that pair off, one to one, within 150 ms."""
    matches, first_free = [], 0
    for index, time_s in enumerate(truth_s):
        while first_free < len(found_s) and found_s[first_free] < time_s - MATCH_S:
            first_free += 1
        if first_free < len(found_s) and found_s[first_free] <= time_s + MATCH_S:
            matches.append((index, first_free))
            first_free += 1
    return matches
