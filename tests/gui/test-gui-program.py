"""The program as a user starts it, driven with real key presses."""
import contextlib
import os
import subprocess
import time
from pathlib import Path

import harness

PROGRAM = harness.BUILD / "app/desktop/dipole"
JOURNALS = Path(os.environ["XDG_STATE_HOME"]) / "dipole/recovery"


def wait(condition, what):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.1)
    return found


def xdotool(*args):
    return subprocess.run(["xdotool", *args], capture_output=True, text=True).stdout.split()


def focus(title):
    """Wait for a window with this title, and give it the keyboard."""
    window = wait(lambda: xdotool("search", "--onlyvisible", "--name", title), title)[0]
    xdotool("windowfocus", "--sync", window)
    return window


def journals():
    return [path.read_text() for path in JOURNALS.glob("*.journal")]


@contextlib.contextmanager
def running(*args):
    # It has to find its settings schema by itself.
    environment = {name: value for name, value in os.environ.items() if name != "GSETTINGS_SCHEMA_DIR"}
    # GTK's file chooser and its list of recent files leak. The other tests of the window look for leaks.
    environment["LSAN_OPTIONS"] = "detect_leaks=0"
    with subprocess.Popen([PROGRAM, *args], env=environment) as program:
        try:
            yield program
        finally:
            program.kill()


def test_no_display():
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    done = subprocess.run([PROGRAM], env=environment, capture_output=True, text=True)
    assert done.returncode == 1 and "no display" in done.stderr and "./run cli" in done.stderr, done.stderr
    assert subprocess.check_output([PROGRAM, "--version"], env=environment, text=True).startswith("dipole 1")


def test_keyboard_crash_and_recovery():
    harness.cli("simulate", "-o", "ward.edf")
    with running("ward.edf"):
        focus("^ward")
        # Keys that play, step and switch beats elsewhere are only text in the notes.
        xdotool("key", "ctrl+m")
        xdotool("type", "seen, m. ok")
        wait(lambda: any("seen, m. ok" in text for text in journals()), "the journal")

    with running() as program:
        focus("^Recover Unsaved Work")
        xdotool("key", "Return")
        focus("• ward")
        xdotool("key", "ctrl+s")
        focus("^Save Study")
        xdotool("key", "Return")
        focus("^ward.dipole")
        xdotool("key", "ctrl+q")
        assert program.wait(120) == 0
    assert b"seen, m. ok" in Path("ward.dipole").read_bytes()
    assert not list(JOURNALS.iterdir())
    assert "ward.dipole" in (Path(os.environ["XDG_CONFIG_HOME"]) / "dipole/settings.ini").read_text()


harness.main(globals())
