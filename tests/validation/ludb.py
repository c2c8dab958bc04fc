"""Global wave boundaries from LUDB's marks, which cardiologists made lead by lead."""
from pathlib import Path

import numpy as np

import physionet

LEADS = ["i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6"]
MARKS = ["p_on_s", "p_off_s", "qrs_on_s", "qrs_off_s", "t_end_s"]
FEWEST_LEADS = 9


def read_waves(header: Path, lead: str) -> list[tuple[str, float, float, float]]:
    """Each wave's symbol (p, N or t), onset, peak and end."""
    marks = physionet.read_annotations(header, lead)
    return [(peak.symbol, onset.time_s, peak.time_s, end.time_s)
            for onset, peak, end in zip(marks, marks[1:], marks[2:])
            if onset.symbol + end.symbol == "()"]


def read_beats(header: Path, ranks: tuple[float, ...] = (2, 2, 2, 2, 2)) -> tuple[physionet.Array, physionet.Array]:
    """The R times of lead II, and for each a row of MARKS: the second earliest onset and second latest end over the
    leads, so that one stray mark does not count. A wave that fewer than nine leads show is NaN. `ranks`
    chooses, for each mark, another than the second."""
    by_lead = {lead: read_waves(header, lead) for lead in LEADS}
    r_s = np.array([peak for symbol, _, peak, _ in by_lead["ii"] if symbol == "N"])

    def bounds(wanted: str, after_s: float, before_s: float, *rank: float) -> tuple[float, float]:
        edges = [(onset, end) for waves in by_lead.values() for symbol, onset, peak, end in waves
                 if symbol == wanted and after_s < peak < before_s]
        if not FEWEST_LEADS <= len(edges) <= len(LEADS):
            return np.nan, np.nan
        onsets, ends = np.sort(edges, axis=0).T
        places = 1 + np.arange(len(edges))
        return float(np.interp(rank[0], places, onsets)), float(np.interp(rank[-1], places, ends[::-1]))

    return r_s, np.array([[*bounds("p", max(previous, r - 0.4), r, *ranks[:2]),
                           *bounds("N", r - 0.1, r + 0.1, *ranks[2:4]),
                           bounds("t", r, min(following, r + 0.55), ranks[4])[1]]
                          for previous, r, following in zip([-np.inf, *r_s], r_s, [*r_s[1:], np.inf])]).reshape(-1, 5)


def has_atrial_fibrillation(header: Path) -> bool:
    """Fibrillation or flutter, by the record's stated rhythm."""
    return any(line.startswith("Rhythm: Atrial f") for line in physionet.read_header(header)[2])
