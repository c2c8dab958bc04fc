"""Counts the test cases in Meson's logs, prints the total, and exits 1 unless some ran and all passed.

usage: tally.py LOG.json...
"""
import json
import re
import sys
from pathlib import Path


def count(log: Path) -> tuple[int, int]:
    """The cases that passed and failed. A program that fails with no failed case, as in a crash, is one failure."""
    if not log.exists():
        print(f"no tests ran for {log}")
        return 0, 1
    passed = failed = 0
    for line in log.read_text().splitlines():
        program = json.loads(line)
        output = program.get("stdout", "")
        passed += len(re.findall(r"^ok (?!.*# SKIP)", output, re.MULTILINE))
        if program["result"] not in ("OK", "SKIP"):
            print(f"failed: {program['name']} ({log})")
            failed += max(len(re.findall(r"^not ok ", output, re.MULTILINE)), 1)
    return passed, failed


def main() -> int:
    counts = [count(Path(name)) for name in sys.argv[1:]]
    passed, failed = sum(c[0] for c in counts), sum(c[1] for c in counts)
    print(f"{passed} passed, {failed} failed")
    return int(failed > 0 or passed == 0)


if __name__ == "__main__":
    sys.exit(main())
