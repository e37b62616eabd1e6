"""The tables of whole jobs: the command, the page, and the first release."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import inputs
from inputs import BELLCORE, MMPP, TRACES, capture
from runners import FIRST_RELEASE, FOLDER, Figures, command, fitted, page, require_agreement
from tables import duration, heading, megabytes, rounded, row

BANK = TRACES / "bank-calls-1999-01.csv.gz"
ALIBABA = TRACES / "alibaba-genai.csv.gz"
AZURE = TRACES / "azure-llm-2023-code.csv"


def by_turns(*sides: Callable[[], Figures], by: str = "seconds") -> list[Figures]:
    """Each side's quickest of three runs, or one run if that takes a minute.

    Its `spread` is the share by which its slowest run was slower.
    """
    rounds = [[side() for side in sides]]
    if sum(run["seconds"] for run in rounds[0]) < 60:
        rounds += [[side() for side in sides] for _ in range(2)]
    ranked = [sorted(runs, key=lambda run: run[by]) for runs in zip(*rounds, strict=True)]
    return [{**runs[0], "spread": runs[-1][by] / runs[0][by] - 1} for runs in ranked]


def spread(*sides: Figures) -> str:
    widest = max(side["spread"] for side in sides)
    return f"{widest:.0%}" if widest else "one run"


def costs(native: Figures, shown: Figures) -> list[str]:
    cells = [f"{duration(side['seconds'])}, {megabytes(side)}" for side in [native, shown]]
    return [*cells, rounded(shown["seconds"] / native["seconds"])]


def longest_task(shown: Figures) -> str:
    return duration(shown["longest_task"]) if shown["longest_task"] else "under 50 ms"


def weeks(count: int) -> Path:
    return inputs.kept(FOLDER / f"weeks-{count}.csv", lambda path: inputs.write_weeks(path, count))


def plan() -> None:
    titles = ["natively", "in Chromium", "ratio", "over one replay", "answer", "moved target", "longest task", "spread"]
    heading("hourly plan", *titles)
    traces = {"bank-calls": BANK, "alibaba-genai": ALIBABA, "a million jobs": weeks(10**6), "ten million": weeks(10**7)}
    for title, trace in traces.items():
        servers = command("plan", trace)["needed"]["servers"]
        report, shown, replay = by_turns(
            partial(command, "plan", trace, "--every", "1h"),
            partial(page, "plan", trace),
            partial(command, "replay", trace, "--speed", 1, "--servers", servers),
        )
        if report["answer"] != shown["answer"]:
            sys.exit(f"The answers differ: {report['answer']} and {shown['answer']}")
        over_replay = rounded(report["seconds"] / replay["seconds"])
        moments = [duration(shown[moment]) for moment in ["answered", "moved"]]
        row(title, *costs(report, shown), over_replay, *moments, longest_task(shown), spread(report, shown))
    print(f"\nChromium {shown['browser']}, {os.cpu_count()} cores")


def models() -> None:
    heading("all models", "natively", "in Chromium", "ratio", "longest task", "spread")
    cases: list[tuple[str, Path, list[object]]] = [
        ("alibaba-genai on 8 servers", ALIBABA, ["--speed", 1, "--servers", 8]),
        ("azure-llm-2023-code", AZURE, []),
        ("7,500 bursty packets", inputs.small_capture(), []),
        ("the million Bellcore gaps", BELLCORE, []),
        ("a million packets", capture(10**6), []),
        ("ten million packets", capture(10**7), []),
    ]
    for title, trace, queue in cases:
        report, shown = by_turns(partial(command, "analyze", trace, *queue), partial(page, "models", trace))
        results = {"trace": report["replay"], **{it["key"]: it["result"] for it in report["models"] if it["result"]}}
        waits = {key: result["mean_wait"] for key, result in results.items()}
        on_page = {key: shown["results"][key]["Mean wait"] for key in waits}
        require_agreement(waits, on_page, dict.fromkeys(waits, 1e-3))
        row(title, *costs(report, shown), longest_task(shown), spread(report, shown))
    heading("load slider", "whole result in Chromium")
    for title, model in {
        "MMPP(2)": MMPP,
        "Ding and Decker's SSMP(2)": inputs.kept(FOLDER / "ding-decker.json", inputs.write_ding_decker),
        "fitted to Bellcore": fitted(BELLCORE),
    }.items():
        row(title, duration(page("slider", model)["seconds"]))


def release() -> None:
    """Processor time. The first release finds no durations unaided, so it is told their column."""
    heading("`analyze`", "first release", "now", "ratio", "spread")
    on_eight = ["--speed", "1", "--servers", "8", "--size-unit", "s", "--size-column"]
    cases: list[tuple[str, Path, list[str]]] = [
        ("bank-calls", BANK, []),
        ("alibaba-genai", ALIBABA, []),
        ("azure-llm-2023-code", AZURE, []),
        ("7,500 bursty packets", inputs.small_capture(), []),
        ("bank-calls, its durations on 8 servers", BANK, [*on_eight, "service_s"]),
        ("alibaba-genai, its durations on 8 servers", ALIBABA, [*on_eight, "exec_time_seconds"]),
    ]
    for title, trace, options in cases:
        analyze = partial(command, "analyze", trace, *options)
        first, now = by_turns(partial(analyze, program=FIRST_RELEASE), analyze, by="processor_seconds")
        seconds = [side["processor_seconds"] for side in [first, now]]
        row(title, *map(duration, seconds), rounded(seconds[0] / seconds[1]), spread(first, now))
