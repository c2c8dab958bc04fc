"""Training examples for the boundary model: LUDB's beats, averaged, warped in time, and seen through other leads."""
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

import ludb
import physionet
from physionet import Array

RATE_HZ = 500
TIME_S = np.arange(-1.0, 1.2, 1 / RATE_HZ)
EIGHT = [0, 1, 6, 7, 8, 9, 10, 11]
P_ON, P_OFF, QRS_ON, QRS_OFF, T_END = range(5)

# Which of the twelve leads' marks is taught, counted from the outermost. Marks scatter, so the outermost few lie
# beyond the wave: by the second, a normal QRS would last 105 ms.
RANKS = (3, 3, 3.4, 3.5, 3)

Random = np.random.Generator


@dataclass
class Beat:
    mv: Array  # leads by TIME_S
    marks_s: Array
    previous_s: float
    next_s: float
    has_no_p: bool  # as opposed to a P wave that is not marked


def sample(mv: Array, times_s: Array) -> Array:
    position = np.clip((times_s - TIME_S[0]) * RATE_HZ, 0, len(TIME_S) - 1.001)
    index = position.astype(int)
    values: Array = mv[:, index] + (position - index) * (mv[:, index + 1] - mv[:, index])
    return values


def read_beats(header: Path) -> list[Beat]:
    """The marked beats of a record, filtered as the engine does by default, and aligned on their QRS."""
    record, (r_s, marks_s) = physionet.read_record(header), ludb.read_beats(header, RANKS)
    mv = record.mv
    if any("pacing" in line for line in record.comments):
        mv = ndimage.median_filter(mv, (9, 1))
    high_pass = signal.butter(2, 0.4, "highpass", fs=RATE_HZ, output="sos")
    mv = signal.sosfiltfilt(high_pass, mv, axis=0, padtype="even", padlen=2000).T
    slope = np.gradient(mv, axis=1)
    at = np.round(r_s * RATE_HZ).astype(int)
    reach = np.arange(-40, 41)
    pattern = np.take(slope, at[len(at) // 2] + reach, 1, mode="clip")
    at += [reach[np.argmax([np.vdot(pattern, np.take(slope, r + lag + reach, 1, mode="clip")) for lag in reach])]
           for r in at]
    rr_s = np.diff(r_s)
    rr_s = np.concatenate([[np.median(rr_s)], rr_s, [np.median(rr_s)]])
    return [Beat(np.take(mv, r + np.round(TIME_S * RATE_HZ).astype(int), 1, mode="clip"), marks - r / RATE_HZ, -before,
                 after,
                 ludb.has_atrial_fibrillation(header))
            for r, marks, before, after in zip(at, marks_s, rr_s, rr_s[1:]) if not np.isnan(marks[QRS_ON])]


def average(beats: list[Beat], random: Random) -> Beat:
    """One beat, or the mean of several like it. The marks of like beats are pooled, which halves their scatter."""
    first = beats[random.integers(len(beats))]
    qrs = np.abs(TIME_S) < 0.08
    alike = [beat for beat in beats if np.corrcoef(beat.mv[:, qrs].ravel(), first.mv[:, qrs].ravel())[0, 1] > 0.9]
    marks_s = np.array([beat.marks_s for beat in alike])
    marks_s[:, 2 * np.isnan(marks_s).sum(0) > len(alike)] = np.nan
    with warnings.catch_warnings(action="ignore"):  # about a mark that no beat has
        pooled_s, p_spread_s = np.nanmean(marks_s, 0), np.nanstd(marks_s[:, P_ON])
    if random.random() < 0.3 or p_spread_s >= 0.025:
        near = np.abs(pooled_s - first.marks_s) < 0.025
        return replace(first, marks_s=np.where(near, (first.marks_s + pooled_s) / 2, first.marks_s))
    chosen = [first, *(beat for beat in alike if random.random() < 0.8)]
    return Beat(np.mean([beat.mv for beat in chosen], 0), pooled_s,
                float(np.median([beat.previous_s for beat in chosen])),
                float(np.median([beat.next_s for beat in chosen])), first.has_no_p)


def choose_leads(beat: Beat, random: Random) -> Beat:
    count = random.choice([8, 3, 2, 1], p=[0.7, 0.1, 0.12, 0.08])
    leads = EIGHT if count == 8 and random.random() < 0.6 else random.choice(12, count, replace=False)
    mv = beat.mv[leads]
    if random.random() < 0.3:
        mv = mv + random.normal(0, 0.25, (count, count)) @ mv
    return replace(beat, mv=mv * np.exp(random.normal(0, 0.4, (count, 1))))


def resize_waves(beat: Beat, random: Random) -> Beat:
    """Makes the P and T waves larger or smaller beside the QRS."""
    mv = beat.mv.copy()
    for period_s in (beat.marks_s[[P_ON, QRS_ON]] + [-0.04, -0.01], beat.marks_s[[QRS_OFF, T_END]] + [0.02, 0.05]):
        gain = np.exp(random.normal(0, 0.4))
        for r_s in (beat.previous_s, 0, beat.next_s) if period_s[0] < period_s[1] else ():
            wave = sample(beat.mv, np.clip(TIME_S, *(r_s + period_s)))
            mv += (gain - 1) * (wave - wave[:, :1])
    return replace(beat, mv=mv)


def replace_p(beat: Beat, random: Random) -> Beat:
    """Takes the P wave out, and may put flutter or fibrillation in its place."""
    start_s, end_s = beat.marks_s[P_ON] - 0.02, min(beat.marks_s[P_OFF] + 0.02, beat.marks_s[QRS_ON])
    inside = (TIME_S > start_s) & (TIME_S < end_s)
    mv = beat.mv.copy()
    ends = sample(mv, np.array([start_s, end_s]))
    mv[:, inside] = np.linspace(ends[:, 0], ends[:, 1], int(inside.sum())).T
    p_wave = beat.mv - mv
    kind = random.choice(["none", "flutter", "fibrillation"])
    if kind == "flutter":
        period_s = random.uniform(0.17, 0.3)
        period_s = -beat.previous_s / max(round(-beat.previous_s / period_s), 2)
        phase = (TIME_S / period_s + random.random()) % 1
        waves = sample(p_wave, start_s + phase * (end_s - start_s) * random.uniform(1, 1.3))
        mv += random.uniform(0.6, 2) * (waves + random.normal(0, 0.6) * np.roll(waves, random.integers(20, 60),
                                                                                1)[::-1])
    elif kind == "fibrillation":
        band = signal.butter(2, (4, 10), "bandpass", fs=RATE_HZ)
        waves = random.normal(size=(len(mv), 3)) @ signal.lfilter(*band, random.normal(size=(3, len(TIME_S))))
        mv += waves / waves.std() * p_wave[:, inside].std() * random.uniform(0.1, 0.8)
    mv += random.normal(0, random.uniform(0, 0.1) * p_wave[:, inside].std(), mv.shape)
    return replace(beat, mv=mv, marks_s=np.array([np.nan, np.nan, *beat.marks_s[QRS_ON:]]), has_no_p=True)


def warp(beat: Beat, random: Random) -> Beat:
    """Stretches each wave and segment on its own, and moves the origin within the QRS."""
    spread = np.array([0.1, 0.1, 0.1, 0.4, 0.13, 0.13, 0.1, 0.1])
    knots = np.array([-3, beat.previous_s, *beat.marks_s, beat.next_s, 3])
    for index in (3, 2):
        knots[index] = np.nan_to_num(knots[index], nan=knots[index + 1] - 0.07)
    knots[6] = np.nan_to_num(knots[6], nan=knots[5] + 0.25)
    knots = np.maximum.accumulate(knots) + 1e-4 * np.arange(len(knots))
    lengths = np.diff(knots) * np.exp(spread * random.normal(size=len(spread)))
    lengths[3] += random.uniform(0, 0.16) * (random.random() < 0.2)  # first-degree block
    lengths[4] *= random.uniform(1.2, 1.6) if lengths[4] < 0.125 and random.random() < 0.12 else 1  # a broad QRS
    moved = np.concatenate([[0], np.cumsum(lengths)])
    moved -= np.interp(0, knots, moved) + random.uniform(-0.015, 0.015)
    return Beat(sample(beat.mv, np.interp(TIME_S, moved, knots)), np.interp(beat.marks_s, knots, moved), moved[1],
                moved[7], beat.has_no_p)


def hurry(beat: Beat, random: Random) -> Beat:
    """Brings the neighbouring beats closer, until the P wave may ride on the end of the T wave before it."""
    lead_s, tail_s = beat.marks_s[[P_ON, T_END]] + [-0.02, 0.03]
    lead_s = np.nan_to_num(lead_s, nan=beat.marks_s[QRS_ON] - 0.05)
    rest_s = min(-beat.previous_s, beat.next_s) - (tail_s - lead_s)
    if not rest_s > 0:
        return beat
    gain_s = rest_s + random.uniform(-min(0.08, rest_s), 0.12)
    before_s, after_s = lead_s - rest_s / 2, tail_s + rest_s / 2
    parts = (np.minimum(TIME_S - gain_s, before_s), np.clip(TIME_S, before_s, after_s),
             np.maximum(TIME_S + gain_s, after_s))
    return replace(beat, mv=np.sum([sample(beat.mv, times_s) for times_s in parts], 0),
                   previous_s=beat.previous_s + gain_s,
                   next_s=beat.next_s - gain_s)


def disturb(beat: Beat, random: Random) -> Beat:
    """Adds noise and drift, and may smooth as a monitor's filter does."""
    size = np.ptp(beat.mv[:, np.abs(TIME_S) < 0.1], axis=1, keepdims=True)
    noise = random.normal(size=beat.mv.shape) * np.exp(random.normal(-6, 1) + random.normal(0, 0.5, size.shape))
    mv = beat.mv + size * (noise + random.normal(0, 0.03, size.shape) * TIME_S)
    return replace(beat, mv=ndimage.gaussian_filter1d(mv, random.uniform(0.5, 2)) if random.random() < 0.2 else mv)


def make_example(beats: list[Beat], random: Random) -> Beat:
    beat = warp(resize_waves(choose_leads(average(beats, random), random), random), random)
    if random.random() < 0.35:
        beat = hurry(beat, random)
    if not np.isnan(beat.marks_s[P_ON]) and random.random() < 0.2:
        beat = replace_p(beat, random)
    return disturb(beat, random)
