"""Print the engine's speed and memory, each beside its baseline and its bar. Exits 1 if a bar is missed."""
import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, NamedTuple

from scipy import signal

import physionet
from inputs import Inputs, read_first_lead

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("DIPOLE_BUILD", ROOT / "build"))
CLI = BUILD / "app/cli/dipole-cli"
SESSION = BUILD / "tests/bench/engine/bench-session"
POLL_S = 0.002

# What a beat keeps: its row of the table, its zero point, and the detector's own row. Its samples are 20,000 bytes.
MOST_BYTES_A_BEAT = 500


class Timing(NamedTuple):
    wall_s: float
    cpu_s: float

    def __str__(self) -> str:
        return f"{self.wall_s:.3f} s ({self.cpu_s:.2f} s of CPU)"


def time_call(work: Callable[[], object]) -> Timing:
    wall_s, cpu_s = time.perf_counter(), sum(os.times()[:4])
    work()
    return Timing(time.perf_counter() - wall_s, sum(os.times()[:4]) - cpu_s)


def command(*args: object) -> Callable[[], object]:
    return lambda: subprocess.run([CLI, *map(str, args)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                                  check=True)


def yardstick(header: Path) -> Callable[[], object]:
    """SciPy's zero-phase band-pass filter, on one lead that is already in memory."""
    lead = read_first_lead(header)
    sections = signal.butter(2, (5, 30), "bandpass", fs=physionet.read_header(header)[0], output="sos")
    return lambda: signal.sosfiltfilt(sections, lead)


def measure_memory(header: Path) -> tuple[float, int]:
    """The peak of an analysis's private memory in MB, and its number of beats."""
    peak_kb = 0
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen([CLI, "analyse", header], stdout=output, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None:
                sizes = re.findall(r"Rss(?:Anon|Shmem):\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
                peak_kb = max(peak_kb, sum(map(int, sizes)))
                time.sleep(POLL_S)
        output.seek(0)
        return peak_kb * 1024 / 1e6, json.load(output)["n_beats"]


class Bench:
    def __init__(self, inputs: Inputs, hours: float, n_runs: int) -> None:
        self.inputs, self.hours, self.n_runs = inputs, hours, n_runs
        self.missed = 0

    def race(self, *works: Callable[[], object]) -> list[Timing]:
        """The best time of each. They take turns, after a round that warms them up."""
        rounds = [[time_call(work) for work in works] for _ in range(self.n_runs + 1)]
        return [min(timings) for timings in zip(*rounds[1:])]

    def report(self, name: str, value: float, bar: float, detail: str, at_least: bool = False) -> None:
        holds = value >= bar if at_least else value <= bar
        self.missed += not holds
        print(f"{'ok    ' if holds else 'MISSED'} {name}: {value:.3g} (at {'least' if at_least else 'most'} {bar:g})\n"
              f"         {detail}", flush=True)

    def detect(self) -> None:
        header = self.inputs.two_leads(self.hours)
        own, scipy = self.race(command("detect", header), yardstick(header))
        self.report(f"detect, {self.hours:g} h of 2 leads, over the filter on one", own.wall_s / scipy.wall_s, 0.6,
                    f"{own} against {scipy}")

    def analyse(self) -> None:
        for kind, make in (("simulated", self.inputs.twelve_simulated), ("real", self.inputs.twelve_real)):
            header = make(self.hours)
            own, scipy = self.race(command("analyse", header), yardstick(header))
            self.report(f"analyse, {self.hours:g} h of 12 {kind} leads, over the filter on 12",
                        own.wall_s / (12 * scipy.wall_s), 1.5, f"{own} against 12 times {scipy}")

    def length(self) -> None:
        long, short = self.race(*(command("analyse", self.inputs.twelve_simulated(self.hours / part))
                                  for part in (1, 10)))
        self.report("analyse, time for ten times the length", long.wall_s / short.wall_s, 11, f"{long} against {short}")

    def memory(self) -> None:
        (long_mb, long_beats), (short_mb, short_beats) = (
            measure_memory(self.inputs.twelve_simulated(self.hours / part)) for part in (1, 10))
        self.report(f"analyse, {self.hours:g} h of 12 leads, MB of private memory", long_mb, 300,
                    f"against {short_mb:.0f} MB for a tenth of the length")
        self.report("bytes for each further beat", 1e6 * (long_mb - short_mb) / (long_beats - short_beats),
                    MOST_BYTES_A_BEAT, f"{long_beats} beats against {short_beats}")

    def instructions(self) -> None:
        def count_millions(*args: object) -> float:
            with tempfile.NamedTemporaryFile("r") as profile:
                subprocess.run(["valgrind", "--tool=callgrind", f"--callgrind-out-file={profile.name}", CLI,
                                *map(str, args)], capture_output=True, check=True)
                return int(re.findall(r"^summary: (\d+)", profile.read(), re.MULTILINE)[0]) / 1e6

        counts = [count_millions("analyse", header) for header in self.inputs.find("ptbxl/*.hea")[::15]]
        self.report("analyse, 10 s of 12 leads, millions of instructions", max(counts), 100,
                    f"the most of {len(counts)} records; the least is {min(counts):.0f}, and starting the program "
                    f"takes {count_millions('--version'):.0f}")

    def cohort(self) -> None:
        one, two = self.race(*(command("analyse", self.inputs.cohort(), "--threads", n) for n in (1, 2)))
        self.report("cohort, speed on two cores over one", one.wall_s / two.wall_s, 1.8,
                    f"{len(list(self.inputs.cohort().rglob('*.hea')))} records in {two} against {one}", at_least=True)

    def session(self) -> None:
        headers = [self.inputs.twelve_simulated(hours) for hours in (self.hours, 0.1)]
        printed = subprocess.run([SESSION, *headers, str(self.n_runs)], stdout=subprocess.PIPE, check=True).stdout
        figures = json.loads(printed)
        whole_s = figures["whole_s"]
        for key, name, bar in (("in_view_s", "beats in view", 0.05), ("correction_s", "a correction", 0.1)):
            self.report(f"{name}, over the whole analysis", figures[key] / whole_s, bar,
                        f"{figures[key]:.3f} s against {whole_s:.3f} s")
        self.report("cancelling, ms", 1000 * figures["cancel_s"], 200, "at the worst of the moments tried")
        self.report("memory after 200 recordings, over that after 20", figures["late_mb"] / figures["early_mb"], 1.2,
                    f"{figures['late_mb']:.1f} MB against {figures['early_mb']:.1f} MB; every other one is cancelled")


NAMES = ["detect", "analyse", "length", "memory", "instructions", "cohort", "session"]


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/bench/engine/run", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}; all by default")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data",
                        help="a folder with PhysioNet's mitdb, ptbdb and ptbxl")
    parser.add_argument("--work", type=Path, default=BUILD / "bench", help="where the inputs are kept: 2.5 GB")
    parser.add_argument("--hours", type=float, default=24, help="the length of the long recordings (24)")
    parser.add_argument("--runs", type=int, default=5, help="take the best of this many warm runs (5)")
    args = parser.parse_args()
    if unknown := set(args.names) - set(NAMES):
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}")

    bench = Bench(Inputs(CLI, args.data, args.work), args.hours, args.runs)
    for name in args.names or NAMES:
        try:
            getattr(bench, name)()
        except FileNotFoundError as error:
            bench.missed += 1
            print(f"MISSED {name}: {error}")
    return int(bench.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
