"""The package's exception and its warning."""
from __future__ import annotations

import inspect
import warnings


class JointphotError(Exception):
    """jointphot refused an input or an option. The message names it, the cause and the remedy.

    ``kind`` is the ``failure_kind`` of summary.csv, such as "truncated"; None unless a file was at fault.
    """

    def __init__(self, message: str, kind: str | None = None) -> None:
        super().__init__(message)
        self.kind = kind


class JointphotWarning(UserWarning):
    """Something was odd about a target, or was assumed. Read it before trusting the numbers.

    ``code`` is its kind, such as "blended", which never changes; None for a warning about the run as a whole.
    """

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.code = code


def warn(message: str, code: str | None = None) -> None:
    """Warns at the line of the user's code that called the package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(JointphotWarning(message, code), stacklevel=level)
