"""The recorder and the gateway, with a centre behind them."""
import base64
import math
import os
import select
import signal
import struct
import threading
import tty
from pathlib import Path

import harness
from rig import Gateway, Recorder, Rig, record, run, until
from soak import soak

AT_ONCE = ["--set", "manual_after_s=0"]


def pulses(seconds):
    """A beat a second at 100 Hz, as lines of a stream."""
    values = (math.exp(-(i % 100 - 50) ** 2 / 4) + 0.05 * math.sin(i / 30) for i in range(100 * seconds))
    return "".join(f"{mv:.3f}\n" for mv in values)


def test_a_press_does_not_wait_for_the_recorder():
    with Rig() as rig:
        rig.open()
        recorder, gateway = rig.add_kit("--simulate", *AT_ONCE)
        recorder.start()
        gateway.start()
        gateway.await_complaint("The recorder is connected")
        reach, rig.wires[0].port = rig.wires[0].port, lambda: 0
        rig.wires[0].cut()
        gateway.await_complaint("out of reach")
        uid = gateway.press()
        bare = rig.clinician.await_event(uid=uid)
        assert bare["kind"] == "manual" and bare["end_ms"] == bare["start_ms"]
        rig.clinician.ok("PUT", f"/events/{bare['id']}/classification", {"classification": "other"})

        rig.wires[0].port = reach
        whole = rig.clinician.await_event(uid=uid, classification=None)
        assert whole["id"] == bare["id"] and whole["end_ms"] > whole["start_ms"]
        assert [event["uid"] for event in rig.clinician.events()].count(uid) == 1


def test_a_kit_is_not_handed_on_with_events_in_it():
    with Rig() as rig:
        rig.open()
        recorder, gateway = rig.add_kit("--simulate", "--speed", 50)
        recorder.start()
        until(lambda: recorder.stored("asystole"), "an event")
        recorder.stop()
        credential = rig.centre.add_patient("P-2")[1].token
        assert "another kit" in gateway.pair("127.0.0.1:1", rig.centre.url, recorder.key, credential, status=1)
        assert "last patient" in run("recorder", "pair", "--folder", recorder.folder, status=1).stderr
        run("recorder", "pair", "--folder", recorder.folder, "--same-patient")
        assert (recorder.folder / "ring").exists()

        for path in [*recorder.folder.glob("store/*"), *recorder.folder.glob("open/*")]:
            path.unlink()
        key = run("recorder", "pair", "--folder", recorder.folder).stdout.strip()
        assert not (recorder.folder / "ring").exists()
        gateway.pair("127.0.0.1:1", rig.centre.url, key, credential)


def test_events_up_and_commands_down():
    with Rig() as rig:
        rig.open()
        clinician, patient = rig.clinician, f"/patients/{rig.patient}"
        clinician.ok("POST", patient + "/settings", {"asystole_s": 3.5, "handover_percent": 0})
        clinician.ok("POST", patient + "/messages", {"text": "Please call <the clinic>"})
        assert [c["outcome"] for c in rig.kit_page()["commands"]] == [None, None]

        recorder, gateway = rig.add_kit("--simulate", "--speed", 50)
        gateway.start()
        until(lambda: [c["outcome"] for c in rig.kit_page()["commands"]] == ["done", None], "the message alone")
        rig.wires[0].corrupt_next = True
        recorder.start()
        until(lambda: rig.kit_page()["commands"][-1]["outcome"] == "done", "the setting")
        until(lambda: rig.reported_setting("asystole_s") == 3.5, "the status")

        pause = clinician.await_event(kind="asystole")
        assert (pause["time_ms"] - pause["start_ms"], pause["end_ms"] - pause["time_ms"]) == (30000, 15000)
        assert pause["simulated"]
        gateway.await_complaint("A message was damaged")
        assert b"DPLR" not in rig.wires[0].heard and bytes.fromhex(pause["uid"]) not in rig.wires[0].heard
        assert b"Content-Encoding: gzip" in rig.wires[1].heard

        # The fast run outlasts its event, so the centre asks for more, and then sees it end.
        fast = clinician.await_event(kind="tachycardia", more_asked=True)
        assert 140 < fast["rate_bpm"] < 170

        def widened():
            event = clinician.ok("GET", f"/events/{fast['id']}")
            return event["end_ms"] - event["start_ms"] == 165000 and event["screening"]
        screening = until(widened, "more signal")
        assert screening["verdict"] == "confirmed" and not screening["needs_more"]
        assert clinician.ok("GET", f"/events/{pause['id']}")["screening"]["verdict"] == "confirmed"

        gateway.write("\n")
        manual = clinician.await_event(kind="manual")
        sides = manual["time_ms"] - manual["start_ms"], manual["end_ms"] - manual["time_ms"]
        assert sides == (60000, 15000) or (manual["more_asked"] and sides == (120000, 75000))
        assert clinician.events()[0]["kind"] == "manual"

        piece = base64.b64decode(until(lambda: clinician.ok("GET", patient + "/live?wait=5")["pieces"], "live signal"))
        _, rate_hz, n_points, _, _, height, first, second = struct.unpack_from("<ddHBhhhh", piece)
        assert (rate_hz, n_points) == (250, 50) and 0 < second <= first and height > -100

        assert run("gateway", "messages", "--folder", gateway.folder).stdout.count("Please call <the clinic>") == 1
        rig.centre.admin.ok("DELETE", f"/admin/kits/{rig.kit.id}/credential")
        gateway.await_complaint("does not accept")
        gateway.press()
        until(gateway.spooled, "the event to wait")
        gateway.stop()
        other = rig.centre.add_patient("P-2")[1]
        assert "another kit" in gateway.pair(rig.wires[0].address, rig.centre.url, recorder.key, other.token, status=1)
        gateway.pair(rig.wires[0].address, rig.centre.url, "1" * 64, rig.kit.token)
        gateway.start()
        gateway.await_complaint("another pairing key")


def join_terminals():
    """Two serial devices with a cable between them."""
    ends = [os.openpty(), os.openpty()]
    for _, device in ends:
        tty.setraw(device)
    (a, _), (b, _) = ends

    def carry():
        while True:
            for source in select.select([a, b], [], [])[0]:
                data = os.read(source, 4096)
                while data:
                    data = data[os.write(a + b - source, data):]
    threading.Thread(target=carry, daemon=True).start()
    os.write(a, b"noise on the line \xc0\xdb")
    return [os.ttyname(device) for _, device in ends]


def test_stream_serial_and_alarms():
    near, far = join_terminals()
    Path("battery").write_text("80\n")
    with Rig() as rig:
        rig.open()
        recorder, gateway = Recorder("--listen", near, "--stream", 100, "--battery", "battery", *AT_ONCE), Gateway()
        rig.programs += [recorder, gateway]
        gateway.pair(far, rig.centre.url, recorder.key, rig.kit.token)
        recorder.start()
        gateway.start()
        recorder.write(pulses(20) + "1.5\n" * 1000 + pulses(20) + "gap\n" * 1000 + pulses(20))
        Path("battery").write_text("9\n")
        assert rig.clinician.await_event(kind="battery")["level_percent"] == 9
        manual = rig.clinician.await_event(uid=gateway.press())
        assert manual["end_ms"] - manual["start_ms"] == 60000
        kinds = [event["kind"] for event in rig.clinician.events()]
        assert kinds.count("electrode") >= 2 and set(kinds) == {"manual", "battery", "electrode"}
        assert "check the electrodes" in gateway.output.read_text()


def test_full_stores_lose_nothing():
    with Rig() as rig:
        rig.open()
        recorder, gateway = rig.add_kit("--simulate", "--speed", 400, "--store", 0.15, "--set", "handover_percent=80")
        recorder.start()
        recorder.await_complaint("The store is full")
        until(lambda: recorder.stored("memory"), "the memory alarm")
        assert sum(path.stat().st_size for path in Path("recorder/store").iterdir()) <= 0.15 * 2 ** 20
        recorder.stop(signal.SIGKILL)
        stored = set(recorder.stored())

        # A gateway whose disk is full leaves them with the recorder; with room, and no centre, it spools them.
        rig.centre.stop()
        gateway.start()
        gateway.limit_files(5000)
        recorder.args += ["--speed", 1, *AT_ONCE]
        recorder.start()
        gateway.await_complaint("left with the recorder")
        gateway.limit_files()
        press = gateway.press()
        until(lambda: stored | {press} <= {name[15:47] for name in gateway.spooled()}, "the spool")
        rig.centre.start()
        until(lambda: stored | {press} <= {e["uid"] for e in rig.clinician.events()}, "every event")
        assert min(rig.clinician.events(), key=lambda e: e["id"])["uid"] == press

        # A file that was damaged on disk is set aside, and does not block those behind it.
        gateway.stop()
        Path(f"gateway/spool/0-{1:012}-{'a' * 32}.record").write_bytes(record(uid="a" * 32)[:-1])
        Path(f"gateway/spool/0-{2:012}-{'b' * 32}.record").write_bytes(record(uid="b" * 32))
        gateway.start()
        rig.clinician.await_event(uid="b" * 32)
        assert len(list(Path("gateway/spool").glob("*.aside"))) == 1


def test_kills_and_cuts():
    counts = soak(15, seed=2, speed=300, mean_pause_s=0.3)
    assert counts["events in the inbox, each once"] >= counts["events stored"] >= 15


def test_usage():
    assert "pair" in run("recorder", "--simulate", "--folder", "new", status=1).stderr
    assert "pair" in run("gateway", "press", "--folder", "new", status=1).stderr
    for args in ([], ["--simulate", "--stream", 250], ["--simulate", "--set", "gain=0"], ["--simulate", "--ring", 1],
                 ["dance"], ["--simulate", "extra"]):
        run("recorder", *args, "--folder", "new", status=2)
    assert "missing.hea" in run("recorder", "--replay", "missing.hea", "--folder", Recorder().folder, status=1).stderr


harness.main(globals())
