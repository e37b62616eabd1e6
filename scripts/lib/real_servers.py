"""Holds Burstlab's predictions against real nginx and HAProxy. scripts/real-servers runs this.

Each server is first recorded at one setting. Burstlab reads only that log and predicts other settings, at which the
same trace is then played.
"""

import argparse
import asyncio
import csv
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from loopback import Job, Played, play_at_haproxy, play_at_nginx

TOLERANCE = 0.15
SECONDS = 80
# A request that leaves this many seconds late shows that the machine stalled, so the servers saw another trace.
MAX_LAG = 0.1
MAX_ATTEMPTS = 3
RECORDED_SLOTS = 8
# HAProxy's slots, and its `timeout queue` in seconds.
POOLS = [(RECORDED_SLOTS, None), (7, None), (10, None), (6, 0.5)]
LIMITS = ["--loss 5%", "--loss 10% --refill 32.5", "--loss 3% --refill 30", "--loss 5% --refill 15 --per client"]
CLIENTS = {"a": 5, "b": 3, "c": 1, "d": 1}

# Quiet spells of 15 requests a second and bursts of 60. A request takes 50 ms or more, and 200 ms on average.
DURATION = {"shifted": {"by": 0.05, "of": {"gamma": {"shape": 2, "mean": 0.15}}}}
MODEL = {
    "version": 1,
    "kind": "ssmp",
    "size_unit": "seconds",
    "transitions": [[0.97, 0.03], [0.02, 0.98]],
    "states": [{"exponential": {"mean": 1 / rate}, "size": DURATION} for rate in (15, 60)],
}
# Tw is the second of HAProxy's five timers, and the status follows them.
WAIT_OF_SERVED = re.compile(r" -?\d+/(\d+)/-?\d+/-?\d+/\d+ 200 ")


@dataclass(frozen=True)
class Comparison:
    setting: str
    figure: str
    predicted: float
    measured: float
    unit: str

    def error(self) -> float:
        return self.predicted / self.measured - 1 if self.measured else float("inf")

    def row(self) -> str:
        values = [f"{value:,.{2 if self.unit == '%' else 0}f}{self.unit}" for value in (self.predicted, self.measured)]
        return "| " + " | ".join([self.setting, self.figure, *values, f"{self.error():+.1%}"]) + " |"


@dataclass(frozen=True)
class Experiment:
    command: str
    folder: Path
    jobs: list[Job]

    def ask(self, *words: object) -> dict[str, Any]:
        return dict(json.loads(output_of(self.command, *words, "--json")))

    async def run(self) -> tuple[list[Comparison], list[Played]]:
        first = await on_time(lambda: [play_at_nginx(self.jobs, self.folder / "nginx"), self.play_pool(*POOLS[0])])
        # Every prediction is made before its setting is played.
        nginx_log, haproxy_log = self.folder / "nginx/server.log", self.pool_log(*POOLS[0])
        limits = [self.ask("limit", nginx_log, "--replay-only", *flags.split())["nginx"] for flags in LIMITS]
        pools = [self.predict_pool(haproxy_log, *pool) for pool in POOLS]
        check = self.ask("check", haproxy_log)
        print(f"`check` on the log of {RECORDED_SLOTS} slots: {check['answer']}\n")
        if (check["servers"], check["verdict"]) != (RECORDED_SLOTS, "explains"):
            sys.exit("`check` did not recognise the recorded pool.")

        lines = [[line.replace("$binary_remote_addr", "$arg_client") for line in it["lines"]] for it in limits]
        second = await on_time(
            lambda: [
                *(play_at_nginx(self.jobs, self.folder / f"limit-{n}", *two) for n, two in enumerate(lines)),
                *(self.play_pool(*pool) for pool in POOLS[1:]),
            ]
        )

        rows = []
        for flags, limit, played in zip(LIMITS, limits, second, strict=False):
            setting = " ".join(re.findall(r"rate=\S+(?=;)|burst=\d+", " ".join(limit["lines"])))
            rows.append(
                Comparison(f"nginx `{setting}`, from `{flags}`", "rejected", 100 * limit["loss"], refused(played), "%")
            )
        for pool, predicted, played in zip(POOLS, pools, [first[1], *second[len(LIMITS) :]], strict=True):
            rows += self.compare_pool(*pool, predicted, played)
        return rows, [*first, *second]

    def pool_log(self, slots: int, patience: float | None) -> Path:
        return self.folder / f"haproxy-{slots}-{patience}/server.log"

    async def play_pool(self, slots: int, patience: float | None) -> Played:
        return await play_at_haproxy(self.jobs, self.pool_log(slots, patience).parent, slots, patience)

    def predict_pool(self, log: Path, slots: int, patience: float | None) -> dict[str, Any]:
        flags = ["--patience", f"det:{patience}"] if patience else []
        return self.ask("replay", log, "--speed", 1, "--servers", slots, *flags)

    def compare_pool(
        self, slots: int, patience: float | None, predicted: dict[str, Any], played: Played
    ) -> list[Comparison]:
        waits = sorted(map(int, WAIT_OF_SERVED.findall(self.pool_log(slots, patience).read_text())), reverse=True)
        if len(waits) != played.statuses.count(200):
            sys.exit(f"HAProxy logged {len(waits)} of the {played.statuses.count(200)} requests that it served.")
        setting = f"HAProxy `maxconn {slots}`"
        setting += f", `timeout queue {patience * 1000:.0f}ms`" if patience else ""
        setting += " (as recorded)" if (slots, patience) == POOLS[0] else ""
        rows = [
            Comparison(setting, "mean wait", 1000 * predicted["mean_wait"], statistics.fmean(waits), " ms"),
            Comparison(setting, "99th percentile", 1000 * predicted["p99_wait"], waits[len(waits) // 100], " ms"),
        ]
        if patience:
            rows.append(Comparison(setting, "timed out", 100 * predicted["abandoned"], refused(played), "%"))
        return rows


async def on_time(plays: Callable[[], list[Awaitable[Played]]]) -> list[Played]:
    """Plays side by side, and again if the machine stalled. Only the client's clock decides that, never a result."""
    for attempt in range(1, MAX_ATTEMPTS + 1):
        played = await asyncio.gather(*plays())
        lag = max(max(one.lags) for one in played)
        if lag <= MAX_LAG:
            break
        then = "playing again" if attempt < MAX_ATTEMPTS else "going on, but an idle machine would do better"
        print(f"A request left {1000 * lag:.0f} ms late: {then}.", flush=True)
    return played


def refused(played: Played) -> float:
    """The percentage answered with 503, which both servers give to a request that they turn away."""
    if unexpected := set(played.statuses) - {200, 503}:
        sys.exit(f"A server answered with the status {unexpected}.")
    return 100 * played.statuses.count(503) / len(played.statuses)


def output_of(*words: object) -> str:
    run = subprocess.run(list(map(str, words)), check=False, capture_output=True, text=True)
    if run.returncode != 0:
        sys.exit(f"{words[0]} failed: {run.stderr}")
    return run.stdout or run.stderr


def generated(command: str, folder: Path, seed: int) -> list[Job]:
    model = folder / "model.json"
    model.write_text(json.dumps(MODEL))
    rows = csv.DictReader(output_of(command, "generate", model, "--count", 100 * SECONDS, "--seed", seed).splitlines())
    draw = random.Random(seed)
    return [
        Job(float(row["time"]), float(row["duration"]), *draw.choices(list(CLIENTS), list(CLIENTS.values())))
        for row in rows
        if float(row["time"]) < SECONDS
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/real-servers", description=__doc__)
    parser.add_argument("command", help=argparse.SUPPRESS)
    parser.add_argument("--seed", type=int, default=0, help="of the generated trace")
    arguments = parser.parse_args()
    for program in ("nginx", "haproxy"):
        print(output_of(program, "-v").splitlines()[0])
    with tempfile.TemporaryDirectory(prefix="burstlab-servers-") as name:
        jobs = generated(arguments.command, Path(name), arguments.seed)
        print(f"Playing {len(jobs):,} requests over {SECONDS} s, twice.\n", flush=True)
        rows, played = asyncio.run(Experiment(arguments.command, Path(name), jobs).run())
    print("| setting | figure | predicted | measured | error |\n| --- | --- | --- | --- | --- |")
    print(*(row.row() for row in rows), sep="\n")
    lags = statistics.quantiles([1000 * lag for one in played for lag in one.lags], n=100)
    print(f"\nRequests left late by {lags[49]:.1f} ms at the median and {lags[98]:.1f} ms at the 99th percentile.")
    print(f"The load average over five minutes was {os.getloadavg()[1]:.1f}, on {os.cpu_count()} cores.")
    if misses := sum(abs(row.error()) > TOLERANCE for row in rows):
        sys.exit(f"{misses} of {len(rows)} predictions are off by over {TOLERANCE:.0%}.")


if __name__ == "__main__":
    main()
