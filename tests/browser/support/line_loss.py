"""Prints line-solver's loss for an exported MAP: SCRIPT MEAN_SERVICE CAPACITY, with exponential service."""

import runpy
import sys

from line_solver.api.qsys import qsys_mapg1k

script, mean_service, capacity = sys.argv[1:]
exported = runpy.run_path(script)
service = {"type": "gamma", "alpha": 1.0, "theta": float(mean_service)}
result = qsys_mapg1k(exported["D0"], exported["D1"], service, int(capacity))
print(result["lossProbability"])
