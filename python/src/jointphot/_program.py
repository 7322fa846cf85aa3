"""Finds and runs the program. This module imports nothing heavy, because the jointphot command starts here."""
from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from typing import Any

from ._problems import JointphotError

STOP_SECONDS = 10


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
        sys.exit(subprocess.call([program, *sys.argv[1:]], env=_environment()))
    os.execve(program, [program, *sys.argv[1:]], _environment())


def call(command: str, arguments: list[str], listen: Callable[[str], None] | None = None) -> tuple[dict[str, Any], list[str]]:
    """Runs a command with --json, and returns what it printed and the lines of its standard error, which a listener gets as they come.

    A target that fails is told of in the JSON.
    """
    with tempfile.TemporaryFile() as output:
        status, told = _run([locate(), command, "--json", *arguments], output.fileno(), listen)
        output.seek(0)
        try:
            printed: dict[str, Any] = json.load(output)
        except ValueError:
            printed = {}

    if status == 130:
        raise JointphotError("jointphot was stopped before it had finished.")
    if not printed or (status != 0 and not printed.get("failed")):
        raise JointphotError("\n".join(marked(told, "error") or (printed and marked(told, "warning")) or [f"jointphot ended with status {status}.", *told]))
    return printed, told


def marked(lines: list[str], mark: str) -> list[str]:
    """The program's errors, warnings or notes."""
    return [line.removeprefix(f"{mark}: ") for line in lines if line.startswith(f"{mark}: ")]


def _run(words: list[str], output: int, listen: Callable[[str], None] | None) -> tuple[int, list[str]]:
    told = []
    process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, encoding="utf-8", errors="replace", env=_environment())
    with process:
        try:
            for line in process.stderr or ():
                told.append(line.rstrip("\n"))
                if listen is not None:
                    listen(told[-1])
        except BaseException:
            _stop(process)
            raise
    return process.returncode, told


def _stop(process: subprocess.Popen[str]) -> None:
    """Lets it finish the targets in hand and tidy up, unless that takes long or Ctrl-C comes again."""
    process.terminate()
    try:
        process.communicate(timeout=STOP_SECONDS)
    except (subprocess.TimeoutExpired, KeyboardInterrupt):
        process.kill()
        process.wait()


def _environment() -> dict[str, str]:
    # .NET's debugging channels are files in the temporary folder, which stay there if the program is killed.
    return {"DOTNET_EnableDiagnostics": "0", **os.environ}
