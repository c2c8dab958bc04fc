"""What `meson install` gives, used from outside the checkout."""
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

import harness
from harness import BUILD, ROOT

PROGRAMS = ["dipole", "dipole-centre", "dipole-chain", "dipole-cli", "dipole-gateway", "dipole-recorder"]


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


staging = tempfile.TemporaryDirectory()
output("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", staging.name)
PREFIX = next(Path(staging.name).rglob("dipole.h")).parents[1]
LIBRARY = next(PREFIX.rglob("libdipole.so"))
INSTALLED = {**os.environ, "PATH": f"{PREFIX}/bin:{os.environ['PATH']}", "LD_LIBRARY_PATH": str(LIBRARY.parent)}


def test_programs_work_alone():
    assert sorted(path.name for path in (PREFIX / "bin").iterdir()) == PROGRAMS
    for program in PROGRAMS:
        assert program in output(program, "--help", env=INSTALLED)
        assert str(BUILD) not in output("readelf", "--dynamic", PREFIX / "bin" / program)
    output("dipole-cli", "simulate", "--leads", "I,II,V2", "-o", "three.hea", env=INSTALLED)
    assert json.loads(output("dipole-cli", "analyse", "three.hea", env=INSTALLED))["qrst_angle_area_deg"] > 0
    for name in ("applications/*.desktop", "metainfo/*.xml", "mime/packages/*.xml", "icons/hicolor/scalable/apps/*.svg",
                 "glib-2.0/schemas/*.xml", "locale/es/LC_MESSAGES/dipole.mo", "doc/dipole/docs/review.md"):
        assert list((PREFIX / "share").glob(name)), name


def test_library_shows_its_header_and_nothing_else():
    assert [path.name for path in (PREFIX / "include").iterdir()] == ["dipole.h"]
    declared = set(re.findall(r"\b(dipole_\w+) \(", (PREFIX / "include/dipole.h").read_text()))
    assert set(output("nm", "--dynamic", "--defined-only", "--format=just-symbols", LIBRARY).split()) == declared


def test_documented_example():
    Path("example.c").write_text(re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.DOTALL)[1])
    flags = output("pkg-config", "--cflags", "--libs", f"--define-variable=prefix={PREFIX}", "dipole",
                   env={**INSTALLED, "PKG_CONFIG_PATH": str(LIBRARY.parent / "pkgconfig")})
    output("cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "example.c", "-o", "example", *flags.split())
    harness.cli("simulate", "-o", "in.hea")
    lines = output("./example", "in.hea", env=INSTALLED).splitlines()
    assert abs(float(lines[0].split()[1]) - json.loads(harness.cli("analyse", "in.hea").stdout)["qt_ms"]) < 0.51
    assert lines[1:-1] == [f"{row['class']} at {row['r_s']} s" for row in harness.rows("beats", "in.hea")]
    derived = harness.rows("derive", "in.hea", "--to", "V9", "-o", "-")
    assert abs(float(lines[-1].split()[-2]) - float(derived[0]["V9"])) < 1e-3
    refused = subprocess.run(["./example", "missing.hea"], env=INSTALLED, capture_output=True, text=True)
    assert refused.returncode == 1 and refused.stderr.strip()


def test_manual_pages():
    for program in PROGRAMS:
        shown = subprocess.run(["man", "--warnings", "--local-file", PREFIX / f"share/man/man1/{program}.1"],
                               capture_output=True, text=True, check=True)
        assert not shown.stderr and "SYNOPSIS" in shown.stdout and not re.search("@[A-Z]+@", shown.stdout), program
        assert program != "dipole-cli" or ("--shard=K/N" in shown.stdout and "--zero=rest|tp" in shown.stdout)


def test_completion():
    def complete(*words):
        script = (f'. {PREFIX}/share/bash-completion/completions/{words[0]}; COMP_WORDS=("$@");'
                  ' COMP_CWORD=$(($# - 1)); _dipole_complete "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
        return output("bash", "-c", script, "bash", *words, env=INSTALLED).split()

    assert complete("dipole-cli", "de") == ["detect", "derive"]
    assert complete("dipole-cli", "analyse", "--sh") == ["--shard"]
    assert complete("dipole-cli", "analyse", "--zero", "") == ["rest", "tp"]
    assert complete("dipole-cli", "figure", "ma") == ["map", "map-series"]
    assert complete("dipole-cli", "analyse", "file") == []


def test_no_gui_needs_no_gtk():
    output("meson", "setup", "-Dgui=false", "plain", ROOT)
    needed = {each["name"] for each in json.loads(Path("plain/meson-info/intro-dependencies.json").read_text())}
    built = {each["name"] for each in json.loads(Path("plain/meson-info/intro-targets.json").read_text())}
    assert "gsl" in needed and not needed & {"gtk4", "libadwaita-1", "epoxy"}
    assert "dipole-cli" in built and "dipole-desktop" not in built
    assert "libgtk" not in output("ldd", PREFIX / "bin/dipole-cli")


def test_run_without_a_display():
    done = subprocess.run([ROOT / "run"], env={"PATH": os.environ["PATH"]}, capture_output=True, text=True)
    assert done.returncode == 1 and "./run cli" in done.stderr


harness.main(globals())
