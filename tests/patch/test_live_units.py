"""receive and play-units as separate processes, over loopback and a pseudo-terminal."""
import contextlib
import os
import socket
import struct
import subprocess
import time
import tty
import zlib
from pathlib import Path

import numpy as np

import harness
from harness import cli, rows

PATIENCE_S = 120


@contextlib.contextmanager
def running(*args, **options):
    with subprocess.Popen([harness.CLI, *map(str, args)], stderr=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def read_until(process, *texts):
    """The lines of standard error up to where each of the texts has been seen."""
    said = ""
    while not all(text in said for text in texts):
        line = process.stderr.readline()
        assert line, f"{texts} not in {said}"
        said += line
    return said


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def table(path):
    found = rows("convert", path, "-o", "-")
    return {name: np.array([float(row[name] or "nan") for row in found]) for name in found[0]}


def packet(kind, payload, version=1):
    """As docs/calibration-protocol.md has it."""
    frame = struct.pack("<BBBBH", 0xD1, 0x9E, version, kind, len(payload)) + payload
    return frame + struct.pack("<I", zlib.crc32(frame))


def test_three_units_among_bad_ones():
    with running("receive", "--listen", 0, "--units", 3, "--duration", 120, "--patient", "Ana Soler",
                 "-o", "live.hea") as receiver:
        address = read_until(receiver, "Listening on 127.0.0.1:").split()[-1]
        with running("play-units", "--to", address, "--drift", 100, "--loss", 5):
            read_until(receiver, "Recording 3 units")
            hello = struct.pack("<IHHB8s8s8s", 7, 500, 1000, 0, b"B", b"x", b"y")
            for data, message in ((packet(1, hello)[:-1] + b"?", "is garbled"), (packet(2, bytes(5000)), "is longer"),
                                  (packet(1, hello, version=2), "newer protocol"),
                                  (packet(1, hello), "Patch B is connected twice")):
                with socket.create_connection(("127.0.0.1", int(address.split(":")[1]))) as line:
                    line.sendall(data)
                    read_until(receiver, message)
            size = os.path.getsize("live.dat")
            wait_for(lambda: os.path.getsize("live.dat") > size + 3 * 500 * 14 * 2)
            receiver.kill()

    # What a crash leaves is a record.
    assert "Ana Soler" in cli("info", "live.hea").stdout
    signals = table("live.hea")
    assert list(signals)[1:8] == ["A_x", "A_y", "B_x", "B_y", "C_x", "C_y", "I"] and len(signals["time_s"]) > 1500
    for name in ("A_x", "B_y", "C_x"):
        assert 0 < np.isnan(signals[name]).mean() < 0.9 and np.nanmax(signals[name]) - np.nanmin(signals[name]) > 0.05


def test_recording_over_a_serial_line():
    time_s = np.arange(300 * 100) / 100
    np.savetxt("worn.csv", np.column_stack([time_s, np.sin(3 * time_s), np.cos(3 * time_s), 0 * time_s, 0 * time_s]),
               "%.5f", ",", header="time_s,P_x,P_y,Q_x,Q_y", comments="")
    ends = [os.openpty(), os.openpty()]
    for _, terminal in ends:
        tty.setraw(terminal)
    names = [os.ttyname(terminal) for _, terminal in ends]
    cables = [subprocess.Popen("cat", stdin=ends[i][0], stdout=ends[1 - i][0]) for i in range(2)]
    try:
        with running("receive", "--serial", names[0], "--listen", 0, "--units", 2, "--duration", 120,
                     "-o", "live.hea") as receiver:
            address = read_until(receiver, "Listening on").split()[-1]
            with running("play-units", "worn.csv", "--serial", names[1], "--to", address):
                read_until(receiver, "Patch Q is flat")
                receiver.terminate()
                assert receiver.wait() == 0
    finally:
        for cable in cables:
            cable.kill()
            cable.wait()
    signals = table("live.hea")
    assert np.isfinite(signals["P_x"]).sum() > 100
    assert np.nanmax(abs(np.hypot(signals["P_x"], signals["P_y"]) - 1)) < 0.002


def test_refusals():
    Path("old.hea").write_text("")
    assert "is not overwritten" in cli("receive", "--listen", 0, "-o", "old.hea", status=1).stderr
    assert "ends in .hea" in cli("receive", "--listen", 0, "-o", "new.csv", status=1).stderr
    assert "not a serial device" in cli("receive", "--serial", "old.hea", "-o", "new.hea", status=1).stderr
    assert "0 of 2" in cli("receive", "--listen", 0, "--units", 2, "--wait", 0, "-o", "new.hea", status=1).stderr
    assert "is no placement" in cli("play-units", "--patch", "A,0,99", "-o", "new.csv", status=2).stderr
    assert os.listdir() == ["old.hea"]


harness.main(globals())
