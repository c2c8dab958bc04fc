"""Makes a manual page from its template, with the options that the built program lists, so that the two agree.

usage: make-page.py TEMPLATE PROGRAM VERSION OUTPUT
"""
import os
import re
import subprocess
import sys
from pathlib import Path


def ask_for_help(*command: str) -> str:
    return subprocess.run([*command, "--help"], capture_output=True, encoding="utf-8", check=True,
                          env={**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "C"}).stdout


def escape(text: str) -> str:
    plain = text.replace("\\", r"\e").replace("-", r"\-").replace("|", r"|\:")
    return "\\&" + "".join(c if c.isascii() else f"\\[u{ord(c):04X}]" for c in plain)


def list_options(help_text: str) -> dict[str, str]:
    found = re.findall(r"^  (-\S+(?: --\S+)?) +(.*)", help_text, re.MULTILINE)
    return {flag: meaning for flag, meaning in found if "--help" not in flag}


def format_options(options: dict[str, str]) -> str:
    return "".join(f".TP\n.B {escape(flag)}\n{escape(meaning)}\n" for flag, meaning in options.items())


def format_commands(program: str, commands: list[tuple[str, str]]) -> str:
    """A section for each command. Options that several of them share are listed once, at the end."""
    helps = {name: ask_for_help(program, name) for name, _ in commands}
    every = [option for text in helps.values() for option in list_options(text).items()]
    shared = dict(option for option in every if every.count(option) > 2 and "--output" not in option[0])
    page = ""
    for name, summary in commands:
        options = list_options(helps[name])
        usage = helps[name].splitlines()[1].strip().replace("[OPTION…] ", "")
        page += f".SS {escape(name)}\n{escape(usage)}\n.PP\n{escape(summary)}.\n"
        page += format_options({flag: meaning for flag, meaning in options.items() if shared.get(flag) != meaning})
        also = [flag.split("=")[0] for flag, meaning in options.items() if shared.get(flag) == meaning]
        page += f".PP\nShared options: {escape(', '.join(also))}.\n" if also else ""
    return page + (".SH SHARED OPTIONS\n" + format_options(shared) if shared else "")


def main() -> None:
    template, program, version, output = sys.argv[1:]
    program = os.path.abspath(program)
    overview = ask_for_help(program)
    page = Path(template).read_text(encoding="utf-8").replace("@VERSION@", version)
    if "@COMMANDS@" in page:
        commands = re.findall(r"^  ([a-z][a-z-]+) {2,}(\S.*)", overview, re.MULTILINE)
        page = page.replace("@COMMANDS@\n", format_commands(program, commands))
    Path(output).write_text(page.replace("@OPTIONS@\n", format_options(list_options(overview))), encoding="utf-8")


if __name__ == "__main__":
    main()
