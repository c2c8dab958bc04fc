"""How long a manual event takes to reach a clinician's inbox with one gateway at the centre, and with many holding
long polls; and the centre's peak memory. The two states alternate, so that the machine's other load falls on both.

The event goes from a press on a real gateway, through a real recorder, to an inbox that is being polled. The other
gateways are connections of this program, each with a kit of its own, which renew their polls as a gateway does."""
import argparse
import asyncio
import os
import re
import resource
import statistics
import sys
import tempfile
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Callable

from rig import Caller, Gateway, Recorder, Rig, record, until

POLL_S = 25
MOST_RATIO, MOST_MEGABYTES = 3, 200


class Crowd:
    """Gateways that do nothing but hold a long poll each."""

    def __init__(self, port: int, kits: list[Caller]) -> None:
        self.port, self.kits, self.holding, self.ended = port, kits, 0, False
        self.thread = threading.Thread(target=asyncio.run, args=(self.run(),), daemon=True)
        self.thread.start()
        until(lambda: self.holding == len(kits), "the polls")

    async def run(self) -> None:
        # The first waits differ, so that the renewals are spread as they are in use.
        await asyncio.gather(*(self.poll(kit, 1 + i % POLL_S) for i, kit in enumerate(self.kits)))

    async def poll(self, kit: Caller, first_wait_s: int) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)

        async def ask(wait_s: int) -> None:
            writer.write(f"GET /api/v1/kit/commands?wait={wait_s} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
                         f"Authorization: Bearer {kit.token}\r\n\r\n".encode())
            head = await reader.readuntil(b"\r\n\r\n")
            length = re.search(rb"Content-Length: (\d+)", head)
            assert head.startswith(b"HTTP/1.1 200") and length, head
            await reader.readexactly(int(length[1]))
        await ask(0)
        self.holding += 1
        await ask(first_wait_s)
        while not self.ended:
            await ask(POLL_S)
        writer.close()

    def end(self) -> None:
        self.ended = True
        self.thread.join(2 * POLL_S)
        assert self.holding == len(self.kits) and not self.thread.is_alive()


def time_to_inbox(clinician: Caller, send: Callable[[], str]) -> float:
    """Seconds from calling `send`, which returns a uid, until the held poll of the inbox has that event."""
    until(lambda: all(e["screening"] or e["start_ms"] == e["end_ms"] for e in clinician.events()), "the screening")
    news = clinician.ok("GET", "/inbox")
    with ThreadPoolExecutor(1) as pool:
        held = pool.submit(clinician.ok, "GET", f"/inbox?seen={news['revision']}&wait=30")
        time.sleep(0.1)
        start = time.perf_counter()
        uid = send()
        news = held.result()
        while not (found := [event for event in news["events"] if event["uid"] == uid]):
            assert time.perf_counter() - start < 60
            news = clinician.ok("GET", f"/inbox?seen={news['revision']}&wait=30")
        elapsed = time.perf_counter() - start
    clinician.ok("PUT", f"/events/{found[0]['id']}/classification", {"classification": "other"})
    return elapsed


def measure(rig: Rig, n_gateways: int, n_rounds: int, n_events: int) -> bool:
    rig.open()
    others = [rig.centre.add_patient(f"B-{i}")[1] for i in range(n_gateways - 1)]
    recorder, gateway = Recorder("--simulate", "--set", "manual_after_s=0"), Gateway()
    rig.programs += [recorder, gateway]
    gateway.pair(recorder.start(), rig.centre.url, recorder.key, rig.kit.token)
    gateway.start()

    def upload() -> str:
        uid = uuid.uuid4().hex
        assert rig.kit.upload(record(uid=uid, samples=samples)).status == 201
        return uid
    samples = [i * 7 % 200 for i in range(2500)]
    senders = {"From the press": gateway.press, "From the upload": upload}
    times: dict[tuple[str, bool], list[float]] = {(name, crowded): [] for name in senders for crowded in (False, True)}
    for crowded in [False, True] * n_rounds:
        crowd = Crowd(rig.centre.port, others) if crowded else None
        for name, send in senders.items():
            times[name, crowded] += [time_to_inbox(rig.clinician, send) for _ in range(n_events)]
        if crowd:
            rig.centre.sign_in("clinician")  # the hash's 64 MiB on top of the polls
            crowd.end()

    holds = True
    for name in senders:
        one, many = (1000 * statistics.median(times[name, crowded]) for crowded in (False, True))
        print(f"{name}: {one:.1f} ms with one gateway, {many:.1f} ms with {n_gateways}; ratio {many / one:.2f}")
        holds &= many <= MOST_RATIO * one
    assert rig.centre.process
    peak = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{rig.centre.process.pid}/status").read_text())
    assert peak
    print(f"The centre's peak memory: {int(peak[1]) * 1024 / 1e6:.0f} MB")
    return holds and int(peak[1]) * 1024 < MOST_MEGABYTES * 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gateways", type=int, default=1000)
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--events", type=int, default=10, help="in each state of each round")
    args = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        with Rig() as rig:
            holds = measure(rig, args.gateways, args.rounds, args.events)
    sys.exit(not holds)


if __name__ == "__main__":
    main()
