"""Runs one of the measures in benchmarks/peer, and holds its percentiles against limits."""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Optional

TENTH, MEDIAN, NINETIETH = range(3)

# The group of stars, if the measure has groups; the figure; its percentile; the lowest and the highest that it may be.
Limit = tuple[Optional[str], str, int, float, float]


def measure(tool: str, *arguments: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        scores = Path(folder, "scores.json")
        subprocess.run([sys.executable, f"benchmarks/peer/{tool}", "--command", os.environ["JOINTPHOT"], "--json", scores, *arguments],
                       check=True, stderr=subprocess.DEVNULL)
        return dict(json.loads(scores.read_text()))


def faults(result: dict[str, Any], limits: list[Limit]) -> Optional[str]:
    """What is wrong, a line each; None if nothing is."""
    found = [f"stars without a curve: {result['missing']}"] if result.get("missing") else []
    for group, figure, rank, low, high in limits:
        value = (result["summary"][group] if group else result["summary"])[figure][rank]
        if not low <= value <= high:
            found.append(f"{figure} of {group or 'all'} stars, percentile {(10, 50, 90)[rank]}: {value} is outside {low} to {high}")
    return "\n".join(found) or None
