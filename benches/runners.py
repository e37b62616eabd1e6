"""Each way to run a piece of work. Every run is a process of its own, and none overlap."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

Figures = dict[str, Any]

HERE = Path(__file__).parent
# scripts/bench sets both.
BUILDS = Path(os.environ["BURSTLAB_BUILDS"])
LINE_PYTHON = os.environ["BURSTLAB_PYTHON"]
FOLDER = BUILDS / "bench"
COMMAND = BUILDS / "release/burstlab"


def figures_of(*words: object) -> tuple[Figures, float, int]:
    """What a program prints, the seconds it takes, and its peak bytes of memory."""
    run = subprocess.run(
        [sys.executable, HERE / "meter.py", *map(str, words)], check=False, capture_output=True, text=True
    )
    if run.returncode != 0:
        sys.exit(f"{words[0]} failed: {run.stderr}")
    seconds, peak = run.stderr.split()[-2:]
    return json.loads(run.stdout), float(seconds), int(peak)


def native(work: Figures, path: Path) -> Figures:
    figures, _, peak = figures_of(BUILDS / "release/examples/engine", json.dumps(work), path)
    return {**figures, "peak_bytes": peak}


def browser(work: Figures, path: Path) -> Figures:
    return figures_of("node", HERE / "browser.js", "engine", FOLDER / "web", json.dumps(work), path)[0]


def peer(work: Figures, path: Path) -> Figures:
    python = LINE_PYTHON if work["work"] == "solve" else sys.executable
    return figures_of(python, HERE / "peers.py", json.dumps(work), path)[0]


def command(*words: object) -> Figures:
    figures, seconds, peak = figures_of(COMMAND, *words, "--json")
    return {**figures, "seconds": seconds, "peak_bytes": peak}


def page(mode: str, path: Path) -> Figures:
    return figures_of("node", HERE / "browser.js", mode, "dist", path)[0]


def method(name: str, model: Path, service: float, slots: int, waits: list[float]) -> Figures:
    patience = 30
    words = [sys.executable, str(HERE / "methods.py"), name, str(model), str(service), str(slots), json.dumps(waits)]
    try:
        return json.loads(subprocess.check_output(words, timeout=patience))
    except subprocess.TimeoutExpired:
        return {"refusal": f"over {patience} s"}


def require_agreement(one: Figures, other: Figures, tolerances: dict[str, float]) -> None:
    """Ends the benchmark unless these figures agree within their relative tolerances."""
    for name, tolerance in tolerances.items():
        if not np.allclose(one[name], other[name], rtol=tolerance, atol=0):
            sys.exit(f"The answers differ by more than {tolerance} in {name}: {one[name]} and {other[name]}")
