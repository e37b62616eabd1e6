"""nginx, HAProxy and a backend as processes and tasks of our own on loopback, and a client that plays a trace at them."""

import asyncio
import socket
import subprocess
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path

HOST = "127.0.0.1"
REQUEST_TIMEOUT = 30

NGINX = """
daemon off;
master_process off;
pid nginx.pid;
error_log stderr crit;
events {{ worker_connections 512; }}
http {{
    client_body_temp_path temp;
    proxy_temp_path temp;
    fastcgi_temp_path temp;
    uwsgi_temp_path temp;
    scgi_temp_path temp;
    log_format table '$msec,$arg_client';
    access_log server.log table;
    {zone}
    server {{
        listen {host}:{port};
        # Unlike `return`, this answers after the limit has been applied.
        location / {{ {limit} empty_gif; }}
    }}
}}
"""

HAPROXY = """
global
    nbthread 1
    maxconn 400
    log stdout format raw local0
defaults
    mode http
    log global
    option httplog
    option dontlognull
    timeout connect 5s
    timeout client 30s
    timeout server 30s
    timeout queue {patience}ms
frontend web
    bind {host}:{port}
    default_backend app
backend app
    server pool {host}:{backend} maxconn {slots}
"""


@dataclass(frozen=True)
class Job:
    time: float
    duration: float
    client: str


@dataclass(frozen=True)
class Played:
    statuses: list[int]
    # For each request, the seconds by which it was sent late.
    lags: list[float]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


@asynccontextmanager
async def running(words: list[str], folder: Path, port: int) -> AsyncIterator[int]:
    """A server in `folder`, from when it listens on `port`. Its output is added to server.log there."""
    with (folder / "server.log").open("a") as log:
        server = await asyncio.create_subprocess_exec(*words, cwd=folder, stdout=log, stdin=subprocess.DEVNULL)
    try:
        for _ in range(100):
            await asyncio.sleep(0.2)
            if server.returncode is not None:
                break
            try:
                _, writer = await asyncio.open_connection(HOST, port)
            except OSError:
                continue
            writer.close()
            yield port
            # A request is logged just after it is answered.
            await asyncio.sleep(0.5)
            return
        sys.exit(f"{words[0]} did not start listening on port {port}.")
    finally:
        if server.returncode is None:
            server.terminate()
        await server.wait()


async def play_at_nginx(jobs: list[Job], folder: Path, zone: str = "", limit: str = "") -> Played:
    """Leaves each request's time and client in `folder`/server.log."""
    folder.mkdir(exist_ok=True)
    port = free_port()
    (folder / "server.log").write_text("time,client\n")
    (folder / "nginx.conf").write_text(NGINX.format(host=HOST, port=port, zone=zone, limit=limit))
    async with running(["nginx", "-p", f"{folder}/", "-c", "nginx.conf", "-e", "stderr"], folder, port):
        return await play(jobs, port)


async def play_at_haproxy(jobs: list[Job], folder: Path, slots: int, patience: float | None) -> Played:
    """Leaves HAProxy's own log in `folder`/server.log."""
    folder.mkdir(exist_ok=True)
    (folder / "server.log").write_text("")
    async with await asyncio.start_server(serve, HOST, 0) as backend:
        port, milliseconds = free_port(), round(1000 * (patience or REQUEST_TIMEOUT))
        behind = backend.sockets[0].getsockname()[1]
        config = HAPROXY.format(host=HOST, port=port, backend=behind, slots=slots, patience=milliseconds)
        (folder / "haproxy.cfg").write_text(config)
        async with running(["haproxy", "-db", "-f", "haproxy.cfg"], folder, port):
            return await play(jobs, port)


async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    """Answers after as many seconds as the path says."""
    request = await reader.readuntil(b"\r\n\r\n")
    await asyncio.sleep(float(request.split()[1].split(b"?")[0][1:]))
    writer.write(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
    writer.close()


async def play(jobs: list[Job], port: int) -> Played:
    """Open loop: each request leaves at its own time, on its own connection, whatever became of the others."""
    clock = asyncio.get_running_loop().time
    start = clock() + 0.5

    async def request(job: Job) -> tuple[int, float]:
        await asyncio.sleep(start + job.time - clock())
        async with asyncio.timeout(REQUEST_TIMEOUT):
            reader, writer = await asyncio.open_connection(HOST, port)
            path = f"/{job.duration:.4f}?client={job.client}"
            writer.write(f"GET {path} HTTP/1.1\r\nHost: {HOST}\r\nConnection: close\r\n\r\n".encode())
            lag = clock() - start - job.time
            response = await reader.read()
        writer.close()
        return int(response.split()[1]), lag

    answers = await asyncio.gather(*map(request, jobs))
    return Played([status for status, _ in answers], [lag for _, lag in answers])
