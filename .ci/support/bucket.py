"""MAST's public bucket on a loopback port: it serves ranges of the cubes in one folder, and can misbehave."""
import contextlib
import itertools
import os
import threading
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any


class Bucket(ThreadingHTTPServer):
    """`faults` gives the fault of the request with each number: "stall", "cut" or "whole". `sent` has the size of each sound reply."""

    daemon_threads = True

    def __init__(self, folder: Path, faults: dict[int, str]) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.folder, self.faults, self.numbers, self.closing = folder, faults, itertools.count(), threading.Event()
        self.sent: list[int] = []
        self.url = f"http://127.0.0.1:{self.server_port}/"


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Bucket

    def do_GET(self) -> None:
        path = self.server.folder / Path(self.path).name
        if not self.path.startswith("/tess/public/mast/") or not path.is_file():
            return self.send_error(404)
        size, fault = path.stat().st_size, self.server.faults.get(next(self.server.numbers))
        first, last = (0, size - 1) if fault == "whole" else map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
        length = last + 1 - first
        self.send_response(200 if fault == "whole" else 206)
        if fault != "whole":
            self.send_header("Content-Range", f"bytes {first}-{last}/{size}")
        self.send_header("Content-Length", str(length))
        self.send_header("ETag", f'"{path.stat().st_mtime_ns}"')
        self.end_headers()
        with open(path, "rb") as cube, contextlib.suppress(ConnectionError):
            self.wfile.write(os.pread(cube.fileno(), min(length // 2, 1000) if fault else length, first))
        if fault in ("stall", "whole"):
            self.server.closing.wait()
        self.close_connection = fault is not None
        self.server.sent.append(0 if fault else length)

    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextlib.contextmanager
def bucket(folder: Path, faults: dict[int, str]) -> Iterator[Bucket]:
    with Bucket(folder, faults) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
