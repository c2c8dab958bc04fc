"""What the Python tests share: the built programs, the public data, and a TAP runner.

A test file defines test_* functions and ends with `harness.main(globals())`. Each function runs in a new, empty
working folder. Arguments on the command line pick functions by part of their name.
"""
import csv
import io
import os
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DIPOLE_BUILD", ROOT / "build")).resolve()
CLI = BUILD / "app/cli/dipole-cli"
SHARED = ROOT.parent / "shared"
DATA = Path(os.environ.get("DIPOLE_DATA", SHARED / "data")).resolve()


def cli(*args, status=0, **options):
    """Run dipole-cli, and check its exit status unless `status` is None."""
    done = subprocess.run([CLI, *map(str, args)], capture_output=True, text=True, errors="replace", timeout=500,
                          **options)
    assert status in (None, done.returncode), f"{args}: exit {done.returncode}: {done.stderr[-2000:]}"
    return done


def rows(*args):
    """The CSV that a command prints, as dictionaries."""
    return list(csv.DictReader(io.StringIO(cli(*args).stdout)))


def main(names):
    tests = [(name, test) for name, test in names.items()
             if name.startswith("test_") and (len(sys.argv) < 2 or any(part in name for part in sys.argv[1:]))]
    failed = 0
    print(f"1..{len(tests)}", flush=True)
    for number, (name, test) in enumerate(tests, 1):
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            try:
                test()
                print(f"ok {number} {name}", flush=True)
            except Exception:
                failed += 1
                traceback.print_exc()
                print(f"not ok {number} {name}", flush=True)
            os.chdir(ROOT)
    sys.exit(failed > 0)
