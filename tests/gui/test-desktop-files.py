"""The desktop file, the AppStream data and the MIME types pass their validators, and agree with each other."""
import configparser
import os
import shutil
import subprocess
from pathlib import Path

import harness

APP_ID = "org.dipole.Dipole"
BUILT = harness.BUILD / "app/desktop"


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_desktop_file():
    assert run("desktop-file-validate", BUILT / f"{APP_ID}.desktop") == ""


def test_appstream():
    run("appstreamcli", "validate", "--no-net", BUILT / f"{APP_ID}.metainfo.xml")


def test_icons():
    for icon in (harness.ROOT / "data/icons").glob("*.svg"):
        run("rsvg-convert", icon, "-o", "icon.png")
    assert Path("icon.png").exists()


def test_recordings_are_given_to_dipole():
    Path("mime/packages").mkdir(parents=True)
    shutil.copy(harness.ROOT / f"data/{APP_ID}.mime.xml", "mime/packages")
    environment = dict(os.environ, XDG_DATA_HOME=os.getcwd(), GIO_USE_VFS="local")
    assert run("update-mime-database", Path("mime").resolve(), env=environment) == ""

    desktop = configparser.ConfigParser(interpolation=None)
    desktop.read(BUILT / f"{APP_ID}.desktop")
    harness.cli("simulate", "-o", "a.hea")
    for name in "a.edf", "a.dcm", "a.dipole":
        harness.cli("convert", "a.hea", "-o", name)
    for name in "a.hea", "a.edf", "a.dcm", "a.dipole":
        kind = run("gio", "info", "-a", "standard::content-type", name, env=environment).split()[-1]
        assert kind in desktop["Desktop Entry"]["MimeType"].split(";"), (name, kind)


harness.main(globals())
