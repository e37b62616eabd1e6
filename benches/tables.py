"""Markdown tables of times, printed a row at a time."""

from runners import Figures


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):,g}"


def duration(seconds: float) -> str:
    unit, size = next((it for it in [("s", 1), ("ms", 1e-3), ("µs", 1e-6)] if seconds >= it[1]), ("ns", 1e-9))
    return f"{rounded(seconds / size)} {unit}"


def megabytes(figures: Figures) -> str:
    return f"{figures['peak_bytes'] / 1e6:.0f} MB" if figures["peak_bytes"] else "unknown"
