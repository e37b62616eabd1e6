"""Prints the tables of docs/performance.md. `scripts/bench` builds what it needs, and runs it."""

import sys
from pathlib import Path

import inputs
import numpy as np
from inputs import BELLCORE, MMPP, TRACES, capture
from jobs import models, plan, release
from runners import FOLDER, Figures, browser, command, fitted, method, native, peer, require_agreement
from tables import duration, heading, megabytes, rounded, row


def versus(
    titles: list[str], work: Figures, path: Path, tolerances: dict[str, float], units: tuple[int, int] = (1, 1)
) -> None:
    """`units` counts what the time is given for, in our run and in the peer's."""
    theirs = peer({**work, "arrivals": units[1]}, path)
    cells = [duration(theirs["seconds"] / units[1])]
    for ours in [native(work, path), browser(work, path)]:
        require_agreement(ours, theirs, tolerances)
        seconds = ours["seconds"] / units[0]
        cells.append(f"{duration(seconds)}, {rounded(theirs['seconds'] / units[1] / seconds)}×")
    row(*titles, *cells)


def peers() -> None:
    heading("work", "peer", "its time", "natively", "in Chromium")
    symbols = inputs.kept(FOLDER / "symbols.bin", lambda path: inputs.write_symbols(path, BELLCORE, 16))
    versus(
        ["EM, 8 states, a million gaps, per iteration", "hmmlearn"],
        {"work": "em", "iterations": 3, **inputs.hidden_model(8, 16)},
        symbols,
        {"log_likelihood": 1e-5, "staying": 1e-3},
        (3, 3),
    )
    loads = np.linspace(0.15, 0.9, 16).tolist()
    versus(
        ["replay of a million gaps at 16 loads", "numba"],
        {"work": "sweep", "loads": loads},
        BELLCORE,
        {"mean_waits": 1e-6},
    )
    versus(
        ["simulation of MMPP(2)/D/1/5, per arrival", "Ciw"],
        {"work": "simulate", "queue": {"service": {"constant": 0.8}, "capacity": 5}, "arrivals": 10**7},
        MMPP,
        {"loss": 0.03, "mean_wait": 0.03},
        (10**7, 200_000),
    )
    hourly = {"step": 3600, "servers": [4 + hour % 24 // 6 + hour // 120 for hour in range(168)]}
    staffed = {"service": {"exponential": 3}, "schedule": hourly, "patience": {"exponential": 5}}
    # Each of our 20 replications first warms up for a week, which is timed but not counted.
    week = 504_000
    for weeks, title in [(1, "a week's schedule with abandonment"), (5, "five such weeks")]:
        versus(
            [f"simulation of {title}, per arrival", "Ciw"],
            {"work": "simulate", "queue": staffed, "arrivals": 20 * weeks * week},
            MMPP,
            {"abandoned": 0.04, "mean_wait": 0.04},
            (20 * weeks * week, week),
        )
    versus(
        ["mean wait of a million jobs on 32 counts of servers", "numba"],
        {"work": "curve", "servers": list(range(41, 73))},
        inputs.kept(FOLDER / "jobs.csv", inputs.write_jobs),
        {"mean_waits": 1e-3},
    )
    same_trace = {"arrivals": 0, "duration": 1e-9}
    table = inputs.kept(FOLDER / "requests.csv", inputs.write_table)
    versus(["reading ten million rows of CSV with ISO dates", "pandas"], {"work": "read"}, table, same_trace)
    versus(["reading a 1 GB capture", "capinfos"], {"work": "read"}, capture(10**7), same_trace)
    kpc = TRACES / "bellcore-kpc-map16.json"
    service = command("solve", kpc, "--load", 0.8, "--capacity", 100)["mean_service"]
    queue = {"service": {"constant": service}, "capacity": 100}
    versus(
        ["loss of a MAP(16) at load 0.8, capacity 100", "line-solver"],
        {"work": "solve", "queue": queue},
        kpc,
        {"loss": 1e-3},
    )
    # line-solver's reduction overflows on this model at some loads, so the highest that it takes is timed.
    for load in [0.8, 0.7, 0.6, 0.5, 0.4, 0.3]:
        pool = {"work": "solve", "queue": {"service": {"exponential": 50 * load * service / 0.8}, "servers": 50}}
        if "refusal" not in peer(pool, kpc):
            break
    versus([f"mean wait of that MAP on 50 servers at load {load}", "line-solver"], pool, kpc, {"mean_wait": 1e-4})


def solver() -> None:
    heading("queue", "direct solver", "in Chromium", "beside", "its time", "ratio")
    two_states = inputs.kept(FOLDER / "ding-decker.json", inputs.write_ding_decker)
    cases: list[tuple[str, Path, Figures, str, Figures, float]] = [
        (
            "Ding and Decker's, ρ = κ = 0.9",
            two_states,
            {"constant": 1},
            "the two-sided iteration",
            {"solver": "iteration"},
            1e-3,
        ),
        (
            "fitted to Bellcore, load 0.8",
            fitted(BELLCORE),
            {"load": 0.8},
            "simulation to ±2%",
            {"work": "simulate", "arrivals": 10**11, "precision": 0.02},
            0.04,
        ),
    ]
    for title, model, service, beside, change, tolerance in cases:
        work = {"work": "solve", "queue": {"service": service}}
        ours, in_browser, other = native(work, model), browser(work, model), native({**work, **change}, model)
        for side in [in_browser, other]:
            require_agreement(ours, side, {"mean_wait": tolerance})
        row(
            f"{title}, to ±{rounded(100 * ours['mean_margin'] / ours['mean_wait'])}%",
            f"{duration(ours['seconds'])}, {megabytes(ours)}",
            duration(in_browser["seconds"]),
            beside,
            duration(other["seconds"]),
            rounded(other["seconds"] / ours["seconds"]),
        )


def methods() -> None:
    names = {
        "newton": "ladder heights, Newton",
        "anderson": "ladder heights, Anderson",
        "cyclic_reduction": "cyclic reduction",
        "banded": "banded GTH",
        "krylov": "GMRES",
    }
    heading("model, load", "direct solver", *names.values())
    conv, bellcore = fitted(TRACES / "azure-llm-2023-conv.csv"), fitted(BELLCORE)
    # Lattices just fine enough that the mean wait is right to 1%.
    for title, model, load, slots in [
        ("LLM requests", conv, 0.8, 2),
        ("Bellcore", bellcore, 0.8, 2),
        ("Bellcore", bellcore, 0.3, 8),
    ]:
        solved = command("solve", model, "--load", load)
        ours = native({"work": "solve", "queue": {"service": {"load": load}}}, model)
        others = [method(name, model, solved["mean_service"], slots, []) for name in names]
        for other in others:
            if "refusal" not in other:
                require_agreement(other, ours, {"mean_wait": 0.01})
        row(f"{title}, {load}", *[it.get("refusal") or duration(it["seconds"]) for it in [ours, *others]])


if __name__ == "__main__":
    tables = {table.__name__: table for table in [peers, plan, models, release, solver, methods]}
    for name in sys.argv[1:]:
        if name not in tables:
            sys.exit(f'"{name}" is not one of the tables: {", ".join(tables)}')
    for name in sys.argv[1:] or tables:
        tables[name]()
