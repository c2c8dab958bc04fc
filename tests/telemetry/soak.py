"""Kill the recorder, the gateway and the centre at random and cut both links, then check that every stored event and
every noted press is in the inbox exactly once, and that the last setting reached the recorder."""
import argparse
import os
import random
import signal
import tempfile
import time
from collections import Counter

from rig import Rig, until

LONGEST_S = 1500
DRAINING_SPEED = 20


def soak(n_events: int, seed: int, speed: float = 600, mean_pause_s: float = 0.5) -> Counter[str]:
    """Runs in the working folder, and returns what was done."""
    chance, counts, presses = random.Random(seed), Counter[str](), set[str]()
    deadline = time.monotonic() + LONGEST_S
    with Rig() as rig:
        rig.open()
        recorder, gateway = rig.add_kit("--simulate", "--speed", speed, "--set", "handover_percent=0")
        recorder.start()
        gateway.start()
        wait_s = 0
        while len(recorder.stored()) < n_events or len(counts) < 5:
            assert time.monotonic() < deadline, "the events come too slowly"
            # Each kind of fault in every round, in any order, and a program may stay down across others.
            for fault in chance.sample(range(5), 5):
                if rig.centre.process:
                    wait_s += 1
                    rig.clinician.ok("POST", f"/patients/{rig.patient}/settings", {"handover_wait_s": wait_s})
                presses.add(gateway.press())
                time.sleep(chance.expovariate(1 / mean_pause_s))
                if fault < 3:
                    rig.programs[fault].stop(signal.SIGKILL)
                    counts[f"{rig.programs[fault].role} killed"] += 1
                else:
                    rig.wires[fault - 3].cut()
                    counts[f"{('recorder', 'centre')[fault - 3]} link cut"] += 1
                for program in rig.programs:
                    if not program.process and chance.random() < 0.7:
                        program.start()
            for program in rig.programs:
                if not program.process:
                    program.start()

        # On a busy machine the replay outruns the links, so it is slowed for the backlog to clear.
        recorder.stop()
        stored = set(recorder.stored())
        recorder.args += ["--speed", DRAINING_SPEED]
        recorder.start()
        # The inbox is asked only afterwards: listing a thousand events again and again would hold the centre up.
        for folder in (recorder.folder / "store", gateway.folder / "spool"):
            until(lambda: not stored & {name[15:47] for name in os.listdir(folder)}, f"{folder} to clear", LONGEST_S)
        until(lambda: stored | presses <= {e["uid"] for e in rig.clinician.events()}, "every event")
        until(lambda: all(c["outcome"] == "done" for c in rig.kit_page()["commands"] if c["kind"] == "configure") and
              rig.reported_setting("handover_wait_s") == wait_s, "the last setting")
        gateway.stop()
        events = rig.clinician.events()
        assert len({e["uid"] for e in events}) == len(events), "an event arrived twice"
        automatic = [(e["kind"], e["time_ms"]) for e in events if e["kind"] != "manual"]
        assert len(set(automatic)) == len(automatic), "an episode was stored twice"
        assert {e["uid"] for e in events if e["kind"] == "manual"} == presses
        assert not list(rig.centre.folder.parent.glob("**/*.aside"))
        counts.update({"events stored": len(stored), "presses": len(presses), "settings sent": wait_s,
                       "events in the inbox, each once": len(events)})
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name, count in sorted(soak(args.events, args.seed).items()):
            print(f"{name}: {count}")


if __name__ == "__main__":
    main()
