"""Dates files by when their present contents were first seen, so that Cargo rebuilds only what differs.

Cargo goes by dates, which in a fresh clone say nothing of what another checkout left in a shared build
folder. Takes the record to keep in that folder, and the files' names on standard input, ended by NULs.
"""

import hashlib
import json
import os
import sys
import time
from pathlib import Path


def main(record: Path, names: list[str]) -> None:
    try:
        earlier: dict[str, list[str]] = json.loads(record.read_text())
    except (OSError, ValueError):
        earlier = {}
    now, present = str(time.time_ns()), {}
    for name in filter(os.path.isfile, names):
        digest = hashlib.sha256(Path(name).read_bytes()).hexdigest()
        known_digest, known_date = earlier.get(name, ["", ""])
        date = known_date if known_digest == digest else now
        present[name] = [digest, date]
        os.utime(name, ns=(int(date), int(date)))
    record.write_text(json.dumps(present))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.stdin.read().split("\0"))
