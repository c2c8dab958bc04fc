"""The manual: the commands in its `sh` blocks run, page by page, and its links and paths lead somewhere."""
import functools
import os
import re
import subprocess

import harness
from harness import BUILD, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PATH = os.pathsep.join([str(BUILD / "app/cli"), str(BUILD / "app/telemetry"), os.environ["PATH"]])


def run_commands(script):
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script],
                          env={**os.environ, "PATH": PATH, "HOME": os.getcwd()},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr


def anchors(page):
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)}


def test_links():
    broken, linked = [], set()
    for page in PAGES:
        text = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / name).resolve() if name else page
            linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
        broken += [f"{page.name}: {path}"
                   for path in re.findall(r"`((?:engine|render|widgets|app|tests|build-aux|po)/[\w./-]*)[` ]", text)
                   if not (ROOT / path).exists()]
    broken += [f"nothing links to {path.name}" for path in (ROOT / "docs").rglob("*.*") if path not in linked]
    assert not broken, broken


scripts = {page.stem: "".join(re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE))
           for page in PAGES}
harness.main({**globals(), **{f"test_commands_of_{name}": functools.partial(run_commands, script)
                              for name, script in scripts.items() if script}})
