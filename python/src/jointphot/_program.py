"""Finds and runs the program. This module imports nothing heavy, because the jointphot command starts here."""
from __future__ import annotations

import json
import os
import subprocess
import sys
from typing import Any

from ._problems import JointphotError


def locate() -> str:
    """The program that the wheel holds. An editable install has none, and takes the one that JOINTPHOT names."""
    bundled = os.path.join(os.path.dirname(__file__), "program", "jointphot.exe" if os.name == "nt" else "jointphot")
    path = bundled if os.path.isfile(bundled) else os.environ.get("JOINTPHOT", "")
    if not os.path.isfile(path):
        raise JointphotError("This copy of the package holds no program. Install it with pip, or set JOINTPHOT to the path of a built jointphot.")
    return os.path.abspath(path)


def main() -> None:
    """The jointphot command. The program takes this process's place, so signals and the exit status are its own."""
    try:
        program = locate()
    except JointphotError as error:
        sys.exit(f"error: {error}")
    if os.name == "nt":
        sys.exit(subprocess.call([program, *sys.argv[1:]]))
    os.execv(program, [program, *sys.argv[1:]])


def call(command: str, arguments: list[str]) -> tuple[dict[str, Any], list[str]]:
    """Runs a command with --json, and returns what it printed with its warnings. A target that fails is told of in the JSON."""
    done = subprocess.run([locate(), command, "--json", *arguments], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode == 130:
        raise JointphotError("jointphot was stopped before it had finished.")

    try:
        printed: dict[str, Any] = json.loads(done.stdout)
    except ValueError:
        printed = {}
    if not printed or (done.returncode != 0 and not printed.get("failed")):
        errors = _lines(done.stderr, "error: ")
        raise JointphotError("\n".join(errors) or f"jointphot ended with status {done.returncode}. {done.stderr}".strip())
    return printed, _lines(done.stderr, "warning: ")


def _lines(text: str, prefix: str) -> list[str]:
    return [line[len(prefix):] for line in text.splitlines() if line.startswith(prefix)]
