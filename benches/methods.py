"""Other ways to solve SSMP/D/1: `methods.py METHOD MODEL SERVICE SLOTS WAITS` prints JSON.

They are here to be compared with the direct solver, and share no code with it. Each works on a
lattice of SLOTS to a service. Taking the levels a service at a time, the walk rises by at most one
block, so its distribution is matrix-geometric, and three of the methods look for its matrix R.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy import signal, sparse
from scipy.sparse.linalg import LinearOperator, gmres, splu

TOLERANCE = 1e-11
MAX_BYTES = 4e9


def excess(state: dict, times: np.ndarray) -> np.ndarray:
    """E max(gap - t, 0) for each t, from a fitted state's table of quantiles."""
    table = state.get("quantiles") or {"p": [0, 1], "x": [state["constant"]] * 2}
    knots, shares = np.array(table["x"]), np.diff(table["p"])
    low, high, t = knots[:-1], knots[1:], times[:, None]
    within = np.clip(high - t, 0, None) ** 2 / (2 * np.maximum(high - low, 1e-300))
    return np.where(t <= low, (low + high) / 2 - t, within) @ (shares / shares.sum())


class Walk:
    def __init__(self, model: dict, service: float, slots: int) -> None:
        self.slots, self.slot = slots, service / slots
        self.moves = np.array(model["transitions"])
        self.moves /= self.moves.sum(axis=1, keepdims=True)
        self.states = len(self.moves)
        longest = max(
            state["quantiles"]["x"][-1] if "quantiles" in state else state["constant"] for state in model["states"]
        )
        times = np.arange(-1, longest / self.slot + 3) * self.slot
        # Each gap is shared between the slots around it, which keeps its mean.
        self.gaps = np.array([np.diff(excess(state, times), 2) for state in model["states"]]).clip(0).T
        self.gaps /= self.gaps.sum(axis=0)
        self.size = slots * self.states
        # steps[k] goes down by k - 1 blocks.
        self.steps = np.zeros((len(self.gaps) // slots + 3, self.size, self.size))
        for gap, shares in enumerate(self.gaps):
            for start in range(slots):
                rise, end = divmod(start + slots - gap, slots)
                self.steps[1 - rise, self.span(start), self.span(end)] += shares[:, None] * self.moves

    def span(self, level: int) -> slice:
        return slice(level * self.states, (level + 1) * self.states)

    def partial_sums(self, rate: np.ndarray) -> np.ndarray:
        """Entry j is the sum of R^(k-j) steps[k] over k from j up."""
        sums = self.steps.copy()
        for k in range(len(sums) - 2, -1, -1):
            sums[k] += rate @ sums[k + 1]
        return sums

    def improved(self, rate: np.ndarray) -> np.ndarray:
        return self.steps[0] @ np.linalg.inv(np.eye(self.size) - self.partial_sums(rate)[1])

    def figures(self, rate: np.ndarray, waits: list[float]) -> dict:
        sums = self.partial_sums(rate)
        ground = sums[1].copy()
        ground[:, : self.states] += sums[2:].sum(axis=0).reshape(self.size, self.slots, -1).sum(axis=1)
        onward = np.linalg.inv(np.eye(self.size) - rate)
        equations = np.eye(self.size) - ground
        equations[:, 0] = onward.sum(axis=1)
        first = np.linalg.solve(equations.T, np.eye(self.size)[0])
        within = np.repeat(np.arange(self.slots), self.states)
        mean = first @ onward @ (within + self.slots * rate @ onward.sum(axis=1))
        blocks = [round(wait / self.slot / self.slots) for wait in waits]
        tails = [first @ np.linalg.matrix_power(rate, block) @ onward.sum(axis=1) for block in blocks]
        return {"mean_wait": mean * self.slot, "tails": tails}

    def cut_off(self) -> int:
        """The blocks over which the tail falls by 10^-9, from the root of its decay."""
        low, high = 1e-9, 1.0
        for _ in range(30):
            middle = (low * high) ** 0.5
            growth = np.exp(middle * (1 - np.arange(len(self.gaps)) / self.slots)) @ self.gaps
            is_below = abs(np.linalg.eigvals(growth[:, None] * self.moves)).max() < 1
            low, high = (middle, high) if is_below else (low, middle)
        return int(21 / low) + len(self.steps)


def newton(walk: Walk, waits: list[float]) -> dict:
    """Ladder heights by Newton's method, each step solved in the eigenvectors of R."""
    rate = walk.improved(np.zeros_like(walk.steps[0]))
    while True:
        sums = walk.partial_sums(rate)
        residual = sums[0] - rate
        if abs(residual).max() < TOLERANCE:
            return walk.figures(rate, waits)
        # Noise far below the residual parts repeated eigenvalues.
        noise = np.random.default_rng(0).random(rate.shape) * 1e-6 * min(abs(residual).max(), 1e-3)
        values, vectors = np.linalg.eig(rate + noise)
        powers = np.vander(values, len(sums) - 1, increasing=True)
        systems = np.eye(walk.size) - np.tensordot(powers, sums[1:], 1)
        rows = np.linalg.solve(systems.transpose(0, 2, 1), np.linalg.solve(vectors, residual)[:, :, None])
        rate = rate + (vectors @ rows[:, :, 0]).real


def anderson(walk: Walk, waits: list[float]) -> dict:
    """Ladder heights by iteration, extrapolated from the last 30 steps where that stays stable."""
    rate = np.zeros_like(walk.steps[0])
    images: list[np.ndarray] = []
    residuals: list[np.ndarray] = []
    while True:
        image = walk.improved(rate)
        if abs(image - rate).max() < TOLERANCE:
            return walk.figures(image, waits)
        images, residuals = [*images[-30:], image.ravel()], [*residuals[-30:], (image - rate).ravel()]
        weights = np.linalg.lstsq(np.diff(residuals, axis=0).T, residuals[-1])[0]
        rate = image - (weights @ np.diff(images, axis=0)).reshape(image.shape)
        if abs(np.linalg.eigvals(rate)).max() >= 1:
            rate, images, residuals = image, [], []


def cyclic_reduction(walk: Walk, waits: list[float]) -> dict:
    """On blocks as long as the longest gap, between which the walk moves only to a neighbour."""
    count = len(walk.steps) - 2
    if 8 * 8 * (count * walk.size) ** 2 > MAX_BYTES:
        raise MemoryError
    zero = np.zeros_like(walk.steps[0])

    def grouped(rise: int) -> np.ndarray:
        falls = 1 + np.subtract.outer(np.arange(count), np.arange(count)) - rise * count
        return np.block([[walk.steps[k] if 0 <= k < len(walk.steps) else zero for k in row] for row in falls])

    up, level, down = grouped(1), grouped(0) - np.eye(count * walk.size), grouped(-1)
    lowest = level.copy()
    while abs(up).max() > TOLERANCE:
        staying = np.linalg.inv(-level)
        via_up, via_down = up @ staying, down @ staying
        back = via_up @ down
        lowest += back
        up, level, down = via_up @ up, level + back + via_down @ up, via_down @ down
    return walk.figures(walk.steps[0] @ np.linalg.inv(-lowest)[: walk.size, : walk.size], waits)


def banded(walk: Walk, waits: list[float]) -> dict:
    """Elimination of one block after another from the cut-off down, with GTH's diagonal."""
    own = np.hstack([*walk.steps[1:], np.zeros_like(walk.steps[0])])
    row = own.copy()
    row[:, : walk.size] += walk.steps[0]
    for _ in range(walk.cut_off()):
        leaving = -row[:, : walk.size]
        np.fill_diagonal(leaving, 0)
        np.fill_diagonal(leaving, row[:, walk.size :].sum(axis=1) - leaving.sum(axis=1))
        rate = walk.steps[0] @ np.linalg.inv(leaving)
        row[:, : -walk.size] = own[:, : -walk.size] + rate @ row[:, walk.size :]
    return walk.figures(rate, waits)


def krylov(walk: Walk, waits: list[float]) -> dict:
    """GMRES on the tail's own equation, by FFT, preconditioned by the steps between near blocks."""
    blocks = walk.cut_off()
    levels, reach = blocks * walk.slots, len(walk.gaps) - 1
    if 8 * levels * walk.states * (4 * walk.size + 50) > MAX_BYTES:
        raise MemoryError
    shares = np.linalg.matrix_power((walk.moves + np.eye(walk.states)) / 2, 1 << 30)[0]

    def stepped(tail: np.ndarray, below: np.ndarray) -> np.ndarray:
        extended = np.vstack([np.tile(below, (walk.slots, 1)), tail.reshape(levels, -1)])
        return (signal.fftconvolve(extended, walk.gaps[::-1], axes=0)[reach : reach + levels] @ walk.moves).ravel()

    # Longer falls become falls of one block that are as many times likelier, which keeps the drift.
    down = np.tensordot(np.arange(1, len(walk.steps) - 1), walk.steps[2:], 1)
    level = walk.steps[1] + walk.steps[2:].sum(axis=0) - down - np.eye(walk.size)
    bands = [(walk.steps[0], 1), (level, 0), (down, -1)]
    near = sum(sparse.kron(sparse.eye(blocks, k=-rise), -step.T) for step, rise in bands)
    shape, factors = (levels * walk.states,) * 2, splu(sparse.csc_matrix(near), "NATURAL")
    operator = LinearOperator(shape, lambda tail: tail - stepped(tail, 0 * shares))
    tail, _ = gmres(
        operator, stepped(np.zeros(shape[0]), shares), M=LinearOperator(shape, factors.solve), rtol=1e-6, restart=50
    )
    by_level = tail.reshape(levels, -1).sum(axis=1)
    tails = [by_level[min(round(wait / walk.slot), levels) - 1] for wait in waits]
    return {"mean_wait": tail.sum() * walk.slot, "tails": tails}


if __name__ == "__main__":
    name, path, service, slots, waits = sys.argv[1:]
    method = {it.__name__: it for it in [newton, anderson, cyclic_reduction, banded, krylov]}[name]
    fitted, start = json.loads(Path(path).read_text()), time.perf_counter()
    try:
        answer = method(Walk(fitted, float(service), int(slots)), json.loads(waits))
        print(json.dumps({**answer, "seconds": time.perf_counter() - start}))
    except MemoryError:
        print(json.dumps({"refusal": f"over {MAX_BYTES / 1e9:.0f} GB"}))
