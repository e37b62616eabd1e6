"""Runs a program, and then prints its times and its peak of memory to standard error, as JSON.

A child's peak starts from its parent's, so the parent has to be as small as this.
"""

import json
import resource
import subprocess
import sys
import time

start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
cost = {
    "seconds": time.perf_counter() - start,
    "processor_seconds": usage.ru_utime + usage.ru_stime,
    "peak_bytes": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
}
print(f"\n{json.dumps(cost)}", file=sys.stderr)
sys.exit(status)
