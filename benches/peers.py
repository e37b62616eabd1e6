"""Times one piece of work by another tool: `peers.py WORK FILE` prints the figures as JSON.

The work is described as it is for engine.rs. Each peer is imported only when it is asked for,
because line-solver needs an older pandas than the one that is compared.
"""

import heapq
import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Figures = dict[str, Any]


def timed(work: Callable[[], Figures]) -> Figures:
    """The least of three batches, or of one that takes over 5 s."""
    least = float("inf")
    for _ in range(3):
        start, runs = time.perf_counter(), 0
        while runs == 0 or time.perf_counter() - start < 0.3:
            answer = work()
            runs += 1
        least = min(least, (time.perf_counter() - start) / runs)
        if least > 5:
            break
    return {**answer, "seconds": least}


def em(work: Figures, path: Path) -> Figures:
    from hmmlearn.hmm import CategoricalHMM

    labels = np.fromfile(path, np.uint8).astype(int)[:, None]
    states = len(work["transitions"])

    def fit(implementation: str) -> Figures:
        model = CategoricalHMM(
            states, n_iter=work["iterations"], tol=0, params="te", init_params="", implementation=implementation
        )
        model.transmat_, model.emissionprob_ = np.array(work["transitions"]), np.array(work["emissions"])
        model.startprob_ = model.transmat_.mean(axis=0)
        model.fit(labels)
        return {"log_likelihood": model.monitor_.history[-1], "staying": model.transmat_.diagonal().tolist()}

    both = [timed(lambda: fit("scaling")), timed(lambda: fit("log"))]
    return min(both, key=lambda figures: figures["seconds"])


def sweep(work: Figures, path: Path) -> Figures:
    from numba import njit

    @njit
    def mean_wait(gaps: np.ndarray, service: float) -> float:
        wait = total = 0.0
        for gap in gaps:
            wait = max(wait + (service - gap), 0.0)
            total += wait
        return total / (len(gaps) + 1) / service

    gaps = np.loadtxt(path)
    services = np.array(work["loads"]) * gaps.mean()
    mean_wait(gaps, services[0])
    return timed(lambda: {"mean_waits": [mean_wait(gaps, service) for service in services]})


def curve(work: Figures, path: Path) -> Figures:
    from numba import njit

    @njit
    def mean_wait(times: np.ndarray, durations: np.ndarray, servers: int) -> float:
        free_at, total = [0.0] * servers, 0.0
        for job in range(len(times)):
            start = max(free_at[0], times[job])
            heapq.heapreplace(free_at, start + durations[job])
            total += start - times[job]
        return total / len(times)

    times, durations = np.loadtxt(path, delimiter=",", skiprows=1).T.copy()
    mean_wait(times, durations, 1)
    return timed(lambda: {"mean_waits": [mean_wait(times, durations, servers) for servers in work["servers"]]})


def ciw_station(queue: Figures) -> Figures:
    """One server of constant service with a limit, or a schedule with exponential service and patience."""
    import ciw

    if "schedule" not in queue:
        return {
            "service_distributions": [ciw.dists.Deterministic(queue["service"]["constant"])],
            "number_of_servers": [1],
            "queue_capacities": [queue["capacity"] - 1],
        }
    servers, step = queue["schedule"]["servers"], queue["schedule"]["step"]
    return {
        "service_distributions": [ciw.dists.Exponential(1 / queue["service"]["exponential"])],
        "number_of_servers": [ciw.Schedule(servers, [step * (period + 1) for period in range(len(servers))])],
        "reneging_time_distributions": [ciw.dists.Exponential(1 / queue["patience"]["exponential"])],
    }


def simulate(work: Figures, path: Path) -> Figures:
    """Ciw has no MMPP, so its gaps are drawn beforehand and that time is not counted."""
    import ciw

    model, random = json.loads(path.read_text()), np.random.default_rng(0)
    gaps: list[float] = []
    state, gap = 0, 0.0
    while len(gaps) < work["arrivals"]:
        arriving, leaving = model["rates"][state], -model["generator"][state][state]
        gap += random.exponential(1 / (arriving + leaving))
        if random.random() * (arriving + leaving) < arriving:
            gaps.append(gap)
            gap = 0.0
        else:
            state = 1 - state

    def run() -> Figures:
        ciw.seed(0)
        network = ciw.create_network(arrival_distributions=[ciw.dists.Sequential(gaps)], **ciw_station(work["queue"]))
        simulation = ciw.Simulation(network)
        simulation.simulate_until_max_time(sum(gaps))
        records = simulation.get_all_records()
        waits = [record.waiting_time for record in records if record.record_type == "service"]
        abandoned = sum(record.record_type == "renege" for record in records) / len(records)
        loss = 1 - len(waits) / len(records) - abandoned
        return {"mean_wait": sum(waits) / len(waits), "loss": loss, "abandoned": abandoned}

    return timed(run)


def read(_: Figures, path: Path) -> Figures:
    return read_capture(path) if path.suffix == ".pcap" else read_table(path)


def read_table(path: Path) -> Figures:
    import pandas

    def run() -> Figures:
        times = pandas.read_csv(path, parse_dates=["time"], date_format="ISO8601")["time"]
        return {"arrivals": len(times), "duration": (times.iloc[-1] - times.iloc[0]).total_seconds()}

    return timed(run)


def read_capture(path: Path) -> Figures:
    def run() -> Figures:
        words = subprocess.check_output(["capinfos", "-T", "-r", "-M", "-c", "-u", path], text=True).split("\t")
        return {"arrivals": int(words[1]), "duration": float(words[2])}

    return timed(run)


def solve(work: Figures, path: Path) -> Figures:
    from line_solver.api.qsys import qsys_mapg1k, qsys_mapmc

    model, queue = json.loads(path.read_text()), work["queue"]
    d0, d1 = np.array(model["d0"]), np.array(model["d1"])
    if "servers" in queue:
        rate = 1 / queue["service"]["exponential"]
        try:
            return timed(lambda: {"mean_wait": qsys_mapmc(d0, d1, rate, queue["servers"]).meanWaitingTime})
        except ValueError as overflow:
            return {"refusal": str(overflow)}
    service = {"type": "det", "d": queue["service"]["constant"]}
    return timed(lambda: {"loss": qsys_mapg1k(d0, d1, service, queue["capacity"])["lossProbability"]})


if __name__ == "__main__":
    asked = json.loads(sys.argv[1])
    peer = {it.__name__: it for it in [em, sweep, curve, simulate, read, solve]}[asked["work"]]
    print(json.dumps(peer(asked, Path(sys.argv[2]))))
