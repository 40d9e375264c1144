"""The run file: one SQLite database that only grows, with one writer and any number of readers."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

from still_control.errors import StillError
from still_control.records.entries import Logged, Record

APPLICATION_ID = int.from_bytes(b"STIL")
FORMAT = 1

_SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE texts (name TEXT PRIMARY KEY, text TEXT NOT NULL);
CREATE TABLE readings (
    time REAL NOT NULL, channel TEXT NOT NULL, raw REAL, value REAL,
    quality TEXT NOT NULL, detail TEXT NOT NULL
);
CREATE TABLE records (
    time REAL NOT NULL, utc TEXT NOT NULL, kind TEXT NOT NULL, text TEXT NOT NULL,
    data TEXT NOT NULL
);
"""


def _lock(path: Path) -> FileLock:
    """The operating system drops this lock when its process dies, however it dies."""
    return FileLock(f"{path.resolve()}.lock", timeout=0.3, thread_local=False)


def _release(lock: FileLock) -> None:
    lock.release()
    # Where the library leaves its file behind, it is removed only while nobody holds it.
    with suppress(OSError), lock:
        Path(lock.lock_file).unlink()


def refuse_to_overwrite(path: Path) -> None:
    if path.exists():
        raise StillError(
            f"{path} already exists, and a run is never overwritten. "
            "Choose another name, or continue that run with `still-control resume`."
        )


class RunReader:
    """Reads a run, whether it is finished, killed or being written."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        if not self.path.is_file():
            raise StillError(f"There is no run file {self.path}.")
        with self._explained("read"):
            # A reader may have to recover a killed writer's log, which needs write access.
            self._db = sqlite3.connect(self.path, check_same_thread=False, timeout=10)
            try:
                self._check_format()
            except (StillError, sqlite3.Error):
                self._db.close()
                raise

    def _check_format(self) -> None:
        (application,) = self._db.execute("PRAGMA application_id").fetchone()
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        if application != APPLICATION_ID:
            raise StillError(f"{self.path} is not a still-control run.")
        if version > FORMAT:
            raise StillError(
                f"{self.path} has format {version}, and this release reads up to {FORMAT}. Upgrade."
            )

    @contextmanager
    def _explained(self, action: str) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorname", "") == "SQLITE_NOTADB":
                raise StillError(f"{self.path} is not a still-control run.") from error
            raise StillError(f"Cannot {action} the run file {self.path}: {error}.") from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    def texts(self) -> dict[str, str]:
        with self._explained("read"):
            return dict(self._db.execute("SELECT name, text FROM texts"))

    def records(self) -> list[Record]:
        with self._explained("read"):
            rows = self._db.execute("SELECT time, kind, text, data FROM records ORDER BY rowid")
            return [Record(time, kind, text, json.loads(data)) for time, kind, text, data in rows]

    def dated_records(self) -> Iterator[tuple[float, str, str, str, str]]:
        with self._explained("read"):
            yield from self._db.execute("SELECT * FROM records ORDER BY rowid")

    def readings(self) -> Iterator[Logged]:
        with self._explained("read"):
            yield from map(Logged._make, self._db.execute("SELECT * FROM readings ORDER BY rowid"))

    def last_time(self) -> float:
        with self._explained("read"):
            latest = "SELECT (SELECT max(time) FROM readings), (SELECT max(time) FROM records)"
            return max(time or 0.0 for time in self._db.execute(latest).fetchone())

    def is_being_written(self) -> bool:
        lock = _lock(self.path)
        if not Path(lock.lock_file).exists():
            return False
        try:
            lock.acquire(timeout=0)
        except Timeout:
            return True
        except OSError:
            return False
        _release(lock)
        return False


class RunWriter(RunReader):
    """Appends to a run. Whatever `commit` has returned from survives a kill or a power cut."""

    def __init__(self, path: str | Path) -> None:
        super().__init__(path)
        self._lock = _lock(self.path)
        try:
            self._lock.acquire()
        except OSError as error:
            self._db.close()
            raise StillError(
                f"{self.path} is being written by another still-control. Stop that one first."
                if isinstance(error, Timeout)
                else f"Cannot write beside {self.path}: {error.strerror}. Copy it elsewhere."
            ) from None
        try:
            with self._explained("write"):
                self._db.execute("PRAGMA journal_mode = WAL")
                self._db.execute("PRAGMA synchronous = FULL")
        except StillError:
            self.close()
            raise

    @classmethod
    def create(cls, path: str | Path, texts: Mapping[str, str]) -> RunWriter:
        """The file appears whole or not at all, so that a kill never leaves half a run."""
        path = Path(path)
        refuse_to_overwrite(path)
        draft = path.with_name(f"{path.name}-new")
        lock = _lock(path)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            lock.acquire()
            refuse_to_overwrite(path)
            # A log left by a deleted run of this name must not be replayed into the new one.
            for suffix in ("-new", "-new-journal", "-wal", "-shm"):
                path.with_name(path.name + suffix).unlink(missing_ok=True)
            db = sqlite3.connect(draft)
            try:
                db.executescript(f"BEGIN; {_SCHEMA}")
                db.executemany("INSERT INTO texts VALUES (?, ?)", texts.items())
                db.commit()
            finally:
                db.close()
            draft.rename(path)
        except (OSError, sqlite3.Error) as error:
            why = getattr(error, "strerror", None) or error
            raise StillError(
                f"Cannot create the run file {path}: {why}. Choose another folder."
            ) from error
        finally:
            if lock.is_locked:
                _release(lock)
        return cls(path)

    def commit(
        self,
        readings: Iterable[Logged] = (),
        records: Iterable[Record] = (),
        texts: Mapping[str, str] | None = None,
    ) -> None:
        """One transaction. `texts` replace those of the same name: a simulator's checkpoint."""
        try:
            with self._db:
                self._db.executemany("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?)", readings)
                for record in records:
                    stamp = datetime.now(UTC).isoformat(timespec="seconds")
                    text = record.text.encode(errors="replace").decode()  # no lone surrogates
                    row = (record.time, stamp, record.kind, text, json.dumps(record.data))
                    self._db.execute("INSERT INTO records VALUES (?, ?, ?, ?, ?)", row)
                if texts:
                    self._db.executemany("REPLACE INTO texts VALUES (?, ?)", texts.items())
        except sqlite3.Error as error:
            raise StillError(
                f"Cannot write the run file {self.path}: {error}. What was shown is in it. "
                "Make room on the disk, then continue with `still-control resume`."
            ) from error

    def close(self) -> None:
        """Fold the log back in, so that the run is one file that opens from a read-only folder."""
        with suppress(sqlite3.Error):  # a reader is still there, and the last one folds it in
            self._db.execute("PRAGMA busy_timeout = 200")
            self._db.execute("PRAGMA journal_mode = DELETE")
        self._db.close()
        if self._lock.is_locked:
            _release(self._lock)
