"""Runs a program, and then prints its seconds and its peak bytes of memory to standard error.

A child's peak starts from its parent's, so the parent has to be as small as this.
"""

import resource
import subprocess
import sys
import time

start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, peak, file=sys.stderr)
sys.exit(status)
