"""Every public sample file opens and analyses, or is refused with its cause."""
import json

import harness
from files import assert_refused, info

FOLDER = harness.DATA / "formats"
REFUSED = {"annotations_only.edf": "only annotations", "healforce_prince180d.scp": "does not conform",
           "muse_text_export.txt": "--rate, --unit and --names"}


def test_every_file_opens_or_says_why():
    for file in FOLDER.glob("*/**/*.*"):
        if file.name in REFUSED:
            assert_refused(REFUSED[file.name], file)
        else:
            assert info(file)["samples"] > 0


def test_a_folder_lists_each_recording_once():
    lines = harness.cli("analyse", FOLDER, status=1).stdout.splitlines()
    names = sorted(json.loads(line)["file"].rsplit("/", 1)[1] for line in lines)
    headers = [file.name for file in FOLDER.glob("wfdb/**/*.hea") if not file.name.startswith("041s0")]
    assert names == sorted(headers + [file.name for file in FOLDER.glob("*/*") if file.parent.name != "wfdb"]), names


harness.main(globals())
