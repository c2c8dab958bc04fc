#!/usr/bin/python3
"""Fit the boundary model to LUDB, and write engine/beats/waves/boundary-weights.c.

With --folds, first cross-validate by patient: for each fold, fit to the other records, build dipole-cli with those
weights, and score it on the fold's own.
"""
import argparse
import ctypes
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/validation"))

import boundaries  # noqa: E402
import boundary_examples as examples  # noqa: E402
import ludb  # noqa: E402
from physionet import Array  # noqa: E402

# As in engine/beats/waves.
LONG_QTC_S = 0.48
STEP_S, N_CUES, MAX_CANDIDATES, N_UNITS = 0.004, 80, 84, 24
SEARCHES = ["QRS_ON", "QRS_OFF", "T_END", "P_MIDDLE", "P_ON", "P_OFF"]
CUES = np.dtype([("first", "i4"), ("stride", "i4"), ("n", "i4"), ("values", "f4", (MAX_CANDIDATES, N_CUES))])

BLUR_STEPS = [0.7, 0.8, 2, 2, 1, 1]  # of each search's target
EXAMPLES_PER_RECORD, EPOCHS, BATCH, LEARNING_RATE, DECAY = 200, 10, 32, 0.01, 0.1


@dataclass
class Lesson:
    """One search in one example."""
    record: int
    cues: Array  # by candidate
    steps: Array  # the candidates
    answer: float  # in steps; NaN if the wave is absent


def describe(probe: ctypes.CDLL, record: int, beat: examples.Beat, random: examples.Random) -> list[Lesson | None]:
    """A lesson for each search that the beat's marks can teach. Earlier searches are taken to have erred a little."""
    p_on, p_off, qrs_on, qrs_off, t_end = beat.marks_s / STEP_S
    answers = [qrs_on, qrs_off, t_end, (p_on + p_off) / 2, p_on, p_off]
    previous, following = beat.previous_s / STEP_S, beat.next_s / STEP_S
    last_t_end = previous + np.fmin(t_end, qrs_on + LONG_QTC_S * np.cbrt(-beat.previous_s) / STEP_S)
    known = np.array([previous, following, 0, qrs_on, qrs_off, answers[3], last_t_end])
    known = np.nan_to_num(known + random.normal(0, [3, 3, 0, 1.3, 1.5, 2, 6])).round().astype("i4")
    mv, found = np.ascontiguousarray(beat.mv, "f4"), np.zeros(len(SEARCHES), CUES)
    probe.dpl_probe_cues(mv.ctypes, *mv.shape, ctypes.c_double(examples.RATE_HZ), ctypes.c_double(-examples.TIME_S[0]),
                         known.ctypes, found.ctypes)
    lessons: list[Lesson | None] = []
    for name, answer, (first, stride, n, values) in zip(SEARCHES, answers, found):
        steps = first + stride * np.arange(n)
        absent = name == "P_MIDDLE" and beat.has_no_p
        usable = n > 0 and (absent or steps[0] - 3 <= answer <= steps[-1] + 3)
        lessons.append(Lesson(record, values[:n].astype("f2"), steps, np.nan if absent else answer) if usable else None)
    return lessons


def make_lessons(probe: ctypes.CDLL, headers: list[Path]) -> list[list[Lesson]]:
    """By search."""
    random, rows = np.random.default_rng(0), []
    for record, header in enumerate(headers):
        beats = examples.read_beats(header)
        rows += [describe(probe, record, examples.make_example(beats, random), random)
                 for _ in range(EXAMPLES_PER_RECORD if beats else 0)]
    return [[lesson for lesson in column if lesson] for column in zip(*rows)]


def make_target(lesson: Lesson, blur: float) -> Array:
    if np.isnan(lesson.answer):
        return np.zeros(len(lesson.steps), "f4")
    target: Array = np.exp(-0.5 * ((lesson.steps - lesson.answer) / blur) ** 2).astype("f4")
    target /= target.sum()
    return target


def fit(lessons: list[Lesson], search: int) -> list[Array]:
    """A network of one hidden layer scores each candidate, and the softmax of the scores is fitted to the answer by
    AdamW. In the search for a P wave, "there is none" is a further candidate with a score of 0."""
    random = np.random.default_rng(search)
    some = np.concatenate([lesson.cues for lesson in lessons[::10]]).astype("f4")
    mean, scale = some.mean(0), np.where(some.std(0) > 1e-4, some.std(0), np.inf).astype("f4")
    cues = [(lesson.cues - mean) / scale for lesson in lessons]
    targets = [make_target(lesson, BLUR_STEPS[search]) for lesson in lessons]
    weights = [random.normal(0, spread, shape).astype("f4")
               for spread, shape in ((0.07, (N_CUES, N_UNITS)), (0.1, (N_UNITS,)), (0.1, (N_UNITS,)), (0, (1,)))]
    momenta, powers = ([np.zeros_like(w) for w in weights] for _ in range(2))
    batches = [batch for _ in range(EPOCHS) for batch in np.array_split(random.permutation(len(lessons)),
                                                                        len(lessons) // BATCH)]
    for count, batch in enumerate(batches, 1):
        x, target = np.concatenate([cues[i] for i in batch]), np.concatenate([targets[i] for i in batch])
        sizes = np.array([len(cues[i]) for i in batch])
        starts = np.cumsum(sizes) - sizes
        hidden = np.maximum(x @ weights[0] + weights[1], 0)
        odds = np.exp(np.clip(hidden @ weights[2] + weights[3], -60, 60))
        error = odds / np.repeat(np.add.reduceat(odds, starts) + (SEARCHES[search] == "P_MIDDLE"), sizes) - target
        back = error[:, None] * weights[2] * (hidden > 0)
        rate = LEARNING_RATE * min(count / 50, 1 - count / len(batches))
        for w, gradient, momentum, power in zip(weights, (x.T @ back, back.sum(0), error @ hidden, error.sum()),
                                                momenta, powers):
            momentum += 0.1 * (gradient - momentum)
            power += 0.01 * (gradient ** 2 - power)
            w -= rate * (momentum / (np.sqrt(power) + 1e-3) + DECAY * w)
    return [weights[0] / scale[:, None], weights[1] - (mean / scale) @ weights[0], *weights[2:]]


def write_weights(path: Path, networks: list[list[Array]]) -> None:
    def row(values: Array) -> str:
        return "{" + ",".join(f"{value:.4g}" for value in values + 0.0) + "}"

    lines = ["/* Written by tests/waves/fit_boundaries.py. Fitted to the marks of the Lobachevsky University",
             " * Electrocardiography Database (Kalyakulina et al. 2020, PhysioNet, ODC-By 1.0). */",
             '#include "engine/beats/waves/boundary-weights.h"', "", "/* clang-format off */",
             "const DplBoundaryWeights dpl_boundary_weights[DPL_N_SEARCHES] = {"]
    for name, (inner, inner_bias, outer, outer_bias) in zip(SEARCHES, networks):
        lines += [f"[DPL_SEARCH_{name}] = {{ {{", *(row(cue) + "," for cue in inner), "},", row(inner_bias) + ",",
                  row(outer) + ",", f"{outer_bias[0]:.4g} }},"]
    path.write_text("\n".join([*lines, "};", ""]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="holds ludb/")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--folds", type=int, default=0)
    args = parser.parse_args()
    headers, cli = sorted(args.folder.glob("ludb/*.hea")), args.build / "app/cli/dipole-cli"

    def build(target: Path) -> None:
        subprocess.run(["ninja", "--quiet", "-C", args.build, target.relative_to(args.build)], check=True)

    def fit_without(records: range) -> None:
        write_weights(ROOT / "engine/beats/waves/boundary-weights.c",
                      [fit([lesson for lesson in column if lesson.record not in records], search)
                       for search, column in enumerate(lessons)])
        build(cli)

    probe = args.build / "tests/waves/libcue-probe.so"
    build(probe)
    lessons = make_lessons(ctypes.CDLL(str(probe.resolve())), headers)
    compared, with_p = [], []
    for fold in range(args.folds):
        fit_without(range(fold, len(headers), args.folds))
        held_out = headers[fold::args.folds]
        compared.append(boundaries.compare_with_ludb(cli, held_out))
        with_p += [~np.isnan(boundaries.find_beats(cli, header)[:, 0])
                   for header in held_out if ludb.has_atrial_fibrillation(header)]
    fit_without(range(0))
    if args.folds:
        print(f"Boundaries on {len(headers)} LUDB records, cross-validated in {args.folds} folds")
        boundaries.print_comparison(np.vstack(compared))
        print(f"  beats given a P wave in fibrillation or flutter: {100 * np.concatenate(with_p).mean():.1f} %")


if __name__ == "__main__":
    main()
