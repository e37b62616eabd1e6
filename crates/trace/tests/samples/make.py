# /// script
# dependencies = ["duckdb", "numpy", "polars", "pyarrow", "scipy"]
# ///
"""Writes the sample files in this folder with each format's real writer: `uv run make.py`.

It also needs xz and zstd. All hold the jobs that tests/input/samples.rs describes.
"""

import os
import subprocess
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from scipy.io import savemat

os.chdir(Path(__file__).parent)
INDEX = np.arange(150)
OFFSET_MS = 100 * INDEX + INDEX * INDEX % 97
TIME = (1_772_366_400_000 + OFFSET_MS).astype("datetime64[ms]")
BYTES = 100 + 37 * INDEX % 23
DURATION = (5 + 10 * (INDEX % 7)).astype("timedelta64[ms]")
PATH = [f"/item/{index % 3}" for index in INDEX]


def compressed() -> None:
    rows = "".join(f"{time},{size}\n" for time, size in zip(OFFSET_MS, BYTES, strict=True))
    text = f"time_ms,bytes\n{rows}".encode()
    for name, command in [
        ("jobs.csv.xz", "xz"),
        ("jobs.csv.zst", "zstd --target-compressed-block-size=200"),
        ("wide-window.csv.zst", "zstd --long=30"),
        ("wide-window.csv.xz", "xz --lzma2=dict=192MiB,mf=hc3"),
    ]:
        data = text[:30] if name.startswith("wide") else text
        done = subprocess.run(command.split(), input=data, capture_output=True, check=True)
        Path(name).write_bytes(done.stdout)


def parquet() -> None:
    jobs = pa.table({"time": TIME, "bytes": BYTES, "duration": DURATION, "path": PATH})
    for codec in ["snappy", "gzip", "lz4", "brotli"]:
        pq.write_table(jobs, f"{codec}.parquet", compression=codec, write_statistics=False)
    pq.write_table(
        jobs.set_column(1, "bytes", pa.array(BYTES, pa.float32())),
        "deltas.parquet",
        compression="none",
        data_page_version="2.0",
        use_dictionary=False,
        write_statistics=False,
        column_encoding={
            "time": "DELTA_BINARY_PACKED",
            "bytes": "BYTE_STREAM_SPLIT",
            "duration": "DELTA_BINARY_PACKED",
            "path": "DELTA_BYTE_ARRAY",
        },
    )
    pq.write_table(
        jobs,
        "int96.parquet",
        compression="zstd",
        data_page_version="2.0",
        row_group_size=100,
        max_rows_per_page=60,
        use_deprecated_int96_timestamps=True,
        write_page_checksum=True,
        write_statistics=False,
    )
    pl.DataFrame(jobs).write_parquet("polars.parquet", statistics=False)
    duckdb.from_arrow(jobs).write_parquet("duckdb.parquet", compression="zstd")
    types = {
        "time": pa.array([10**18 + 1, 10**18 + 2, 10**18 + 9], pa.timestamp("ns", "Asia/Tokyo")),
        "decimal": [Decimal("-1.250"), None, Decimal("0.001")],
        "date": pa.array([0, 20_513, None], pa.date32()),
        "clock": pa.array([1500, None, 86_399_000], pa.time32("ms")),
        "flag": [True, None, False],
        "unsigned": pa.array([4_000_000_000, 0, None], pa.uint32()),
        "half": np.array([1.5, -0.25, np.nan], np.float16),
        "tags": [[1, 2], [], None],
        "inner": pa.array([{"span": 7}, {"span": None}, None], pa.struct({"span": pa.duration("us")})),
        "nothing": pa.nulls(3),
    }
    pq.write_table(pa.table(types), "types.parquet", compression="none", write_statistics=False)


def arrays() -> None:
    seconds = OFFSET_MS / 1000
    pairs = np.column_stack([seconds, BYTES])
    np.save("rows.npy", pairs.astype(">f8"))
    np.save("transposed.npy", pairs.T.astype("f4"))
    fields = [("time", "M8[ms]"), ("bytes", "u2"), ("duration", "m8[ms]"), ("path", "U7")]
    records = np.array(list(zip(TIME, BYTES, DURATION, PATH, strict=True)), np.dtype(fields, align=True))
    np.savez_compressed("records.npz", records)
    np.savez_compressed("named.npz", time=seconds, bytes=BYTES, rate=10.0)
    np.save("objects.npy", np.array([{}, []], object))
    run = {"time": seconds, "bytes": BYTES.astype("i2"), "note": "made up", "rate": 10.0}
    savemat("structure.mat", {"run": run}, do_compression=True)
    savemat("matrix.mat", {"x": pairs})
    serial = 719_529 + TIME.astype("i8") / 86_400_000
    variables = {"t": serial, "gaps": np.diff(seconds), "names": np.array(["a", 1], object)}
    savemat("variables.mat", variables, do_compression=True)


compressed()
parquet()
arrays()
