"""Shows what the program says while it runs. This module imports nothing heavy."""
from __future__ import annotations

import os
import re
import sys
import time
from pathlib import Path

# In seconds. A short run shows nothing, and a log file gets few lines.
QUIET_START = 2.0
LOG_INTERVAL = 15.0

# Such as "[3/40] name" or "1200/20000, 35.2/s, 9 min left". One target of one is no news.
_COUNT = re.compile(r"\[(?!1/1\])(\d+/\d+)\]|(\d+/\d+.*)")


class Progress:
    """Passes the program's notes and its count of targets on to standard error. On a terminal or in a notebook, each count replaces the last."""

    def __init__(self, folder: Path) -> None:
        """Notes that point to files in the run's folder are for users of the command, and are left out."""
        self._folder = f"{folder.name}{os.sep}"
        self._in_place = "ipykernel" in sys.modules or sys.stderr.isatty()
        self._due = time.monotonic() + QUIET_START
        self._width = 0

    def show(self, line: str) -> None:
        if line.startswith("note: ") and self._folder not in line:
            self.clear()
            print(f"jointphot: {line.removeprefix('note: ')}", file=sys.stderr, flush=True)
        elif (count := _COUNT.match(line)) and time.monotonic() >= self._due:
            text = f"jointphot: {count[1] or count[2]}"
            if self._in_place:
                print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
                self._width = len(text)
            else:
                print(text, file=sys.stderr, flush=True)
                self._due = time.monotonic() + LOG_INTERVAL

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
