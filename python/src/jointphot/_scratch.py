"""Where a run keeps its results when the user names no folder, and the inputs that were in memory."""
from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any

# Within a run's folder.
PIXELS = "pixels"
TABLES = "tables"


class ScratchFolder:
    """A folder that is deleted once nothing refers to this object, or at exit. A pickle holds its files, so another process gets its own copy."""

    def __init__(self, files: dict[str, bytes] | None = None) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="jointphot-"))
        self.delete = weakref.finalize(self, _delete, self.path, os.getpid())
        for name, content in (files or {}).items():
            _write(self.path / name, content)

    def __reduce__(self) -> tuple[Any, ...]:
        names = [file.relative_to(self.path) for file in self.path.rglob("*") if file.is_file()]
        return ScratchFolder, ({str(name): (self.path / name).read_bytes() for name in names if name.parts[0] != PIXELS},)


def keep(content: bytes, folder: Path, name: str) -> Path:
    """Saves an input under a path that depends on its content, so that a rerun finds it unchanged."""
    path = folder / hashlib.sha256(content).hexdigest()[:16] / name
    if not path.is_file() or path.stat().st_size != len(content):
        _write(path, content)
    return path


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _delete(path: Path, owner: int) -> None:
    # A forked process inherits the object, but not the folder.
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)
