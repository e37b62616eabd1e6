"""The benchmark's inputs. The large ones are made once, from a seed, and kept."""

import json
import os
from collections.abc import Callable
from math import comb
from pathlib import Path

import numpy as np
from runners import FOLDER

TRACES = Path(os.environ["BURSTLAB_DATA"]) / "traces"
BELLCORE = TRACES / "bellcore-pAug89-gaps.txt.gz"
MMPP = Path(__file__).parent / "mmpp.json"

ARRIVALS = 10_000_000
EPOCH = 1_700_000_000


def kept(path: Path, make: Callable[[Path], object]) -> Path:
    if not path.exists():
        unfinished = path.with_suffix(".part")
        make(unfinished)
        unfinished.rename(path)
    return path


def packets(count: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Microseconds and bytes, a million at a time, with a rate that swings on two time scales."""
    random = np.random.default_rng(1)
    swings = [
        np.repeat(spread * random.normal(size=ARRIVALS // spell), spell)
        for spread, spell in [(0.5, 500), (0.2, 50_000)]
    ]
    times = np.cumsum(100 * random.exponential(size=ARRIVALS) / np.exp(sum(swings))).astype(np.int64) + EPOCH * 10**6
    sizes = random.choice([84, 576, 1500], ARRIVALS)
    return [(times[first : first + 10**6], sizes[first : first + 10**6]) for first in range(0, count, 10**6)]


def write_table(path: Path) -> None:
    with path.open("w") as file:
        file.write("time,bytes\n")
        for times, sizes in packets(ARRIVALS):
            dates = np.datetime_as_string(times.astype("datetime64[us]"), timezone="UTC")
            file.writelines(f"{date},{size}\n" for date, size in zip(dates.tolist(), sizes.tolist(), strict=True))


def write_jobs(path: Path) -> None:
    """A million jobs of lognormal durations, which keep 40 servers busy."""
    times = (packets(10**6)[0][0] - EPOCH * 10**6) / 1e6
    durations = np.random.default_rng(3).lognormal(size=len(times))
    durations *= 40 * times[-1] / durations.sum()
    np.savetxt(path, np.c_[times, durations], "%.6f", ",", header="time,duration_s", comments="")


def write_weeks(path: Path, count: int) -> None:
    """About this many jobs in four weeks, with a daily cycle and bursts. They last 20 s on average."""
    random, minutes = np.random.default_rng(4), np.arange(28 * 1440)
    bursts = np.repeat(random.gamma(8, 1 / 8, len(minutes) // 10), 10)
    counts = random.poisson(count / len(minutes) * (1 - 0.7 * np.cos(2 * np.pi * minutes / 1440)) * bursts)
    times = np.sort(60 * (np.repeat(minutes, counts) + random.random(counts.sum()))) + EPOCH
    durations = random.gamma(2, 10, len(times))
    np.savetxt(path, np.c_[times, durations], "%.3f", ",", header="time,duration_s", comments="")


def capture(count: int) -> Path:
    return kept(FOLDER / f"packets-{count}.pcap", lambda path: write_capture(path, packets(count)))


def small_capture() -> Path:
    """7,500 packets in bursts, with idle spells a thousand times as long as a burst's gaps."""
    random, count = np.random.default_rng(5), 7500
    gaps = random.exponential(100, count) + (random.random(count) < 0.03) * 3e4 * random.pareto(1.5, count)
    sent = (np.cumsum(gaps).astype(np.int64) + EPOCH * 10**6, random.choice([84, 1500], count))
    return kept(FOLDER / "bursts.pcap", lambda path: write_capture(path, [sent]))


def write_capture(path: Path, batches: list[tuple[np.ndarray, np.ndarray]]) -> None:
    """A pcap file with 100 bytes for each packet."""
    with path.open("wb") as file:
        file.write(np.array([0xA1B2C3D4, 0x00040002, 0, 0, 84, 1], "<u4").tobytes())
        for times, sizes in batches:
            records = np.zeros((len(times), 25), "<u4")
            records[:, 0], records[:, 1] = np.divmod(times, 10**6)
            records[:, 2], records[:, 3] = 84, sizes
            file.write(records.tobytes())


def write_symbols(path: Path, gaps: Path, symbols: int) -> None:
    values = np.loadtxt(gaps)
    edges = np.quantile(values, np.arange(1, symbols) / symbols)
    np.searchsorted(edges, values).astype(np.uint8).tofile(path)


def hidden_model(states: int, symbols: int) -> dict[str, list]:
    """Where EM starts."""
    emissions = 0.2 + np.random.default_rng(2).random((states, symbols))
    return {
        "transitions": (0.9 * np.eye(states) + 0.1 / states).tolist(),
        "emissions": (emissions / emissions.sum(axis=1, keepdims=True)).tolist(),
    }


def write_ding_decker(path: Path) -> None:
    """Their geometric and binomial states, for load 0.9 with a service of 1, and correlation 0.9."""
    success = 1 / (2 * 0.9 * 0.1 * 32)
    binomial = [comb(32, k) * success**k * (1 - success) ** (32 - k) for k in range(33)]
    states = [{"geometric": {"mean": 1 / (2 * 0.9 * 0.9)}}, {"pmf": binomial}]
    model = {"version": 1, "kind": "ssmp", "slot": 1, "transitions": [[0.99, 0.01], [0.09, 0.91]], "states": states}
    path.write_text(json.dumps(model))
