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
FIRST_RELEASE = FOLDER / "first-release/bin/burstlab"


def figures_of(*words: object) -> tuple[Figures, Figures]:
    """What a program prints, and what it cost."""
    run = subprocess.run(
        [sys.executable, HERE / "meter.py", *map(str, words)], check=False, capture_output=True, text=True
    )
    if run.returncode != 0:
        sys.exit(f"{words[0]} failed: {run.stderr}")
    return json.loads(run.stdout), json.loads(run.stderr.splitlines()[-1])


def native(work: Figures, path: Path) -> Figures:
    figures, cost = figures_of(BUILDS / "release/examples/engine", json.dumps(work), path)
    return {**figures, "peak_bytes": cost["peak_bytes"]}


def browser(work: Figures, path: Path) -> Figures:
    return figures_of("node", HERE / "browser.js", "engine", FOLDER / "web", json.dumps(work), path)[0]


def peer(work: Figures, path: Path) -> Figures:
    python = LINE_PYTHON if work["work"] == "solve" else sys.executable
    return figures_of(python, HERE / "peers.py", json.dumps(work), path)[0]


def command(*words: object, program: Path = COMMAND) -> Figures:
    figures, cost = figures_of(program, *words, "--json")
    return {**figures, **cost}


def fitted(trace: Path) -> Path:
    path = FOLDER / f"{trace.name}.json"
    subprocess.run([COMMAND, "fit", trace, "--method", "multiscale", "-o", path], check=True, capture_output=True)
    return path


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
