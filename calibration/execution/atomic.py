"""Files that are replaced whole or not at all, alone or together."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path


def write_atomically(path: Path, content: str | bytes) -> None:
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    try:
        with _explained(path):
            _write(partial, content)
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def refuse_locked(path: Path) -> None:
    """Windows will not rename a file that another program holds, even to its own name."""
    if path.is_file():
        with _explained(path):
            path.replace(path)


def write_together(
    folder: Path, files: Mapping[str, str | bytes], renamed: Mapping[str, str] | None = None
) -> None:
    """Write `files` and move the `renamed` ones, or else leave `folder` as it was.

    Every earlier file leaves before any new one comes, so not even a kill can mix the two.
    """
    renamed = renamed or {}
    scratch = folder / f"unfinished-{uuid.uuid4().hex[:8]}"
    earlier, new = scratch / "earlier", scratch / "new"
    replaced = [name for name in (*files, *renamed.values()) if (folder / name).is_file()]
    moves = [
        *((folder / name, earlier / name) for name in replaced),
        *((folder / name, folder / target) for name, target in renamed.items()),
        *((new / name, folder / name) for name in files),
    ]
    begun = []
    try:
        for name, content in files.items():
            with _explained(folder / name):
                (new / name).parent.mkdir(parents=True, exist_ok=True)
                _write(new / name, content)
        for source, target in moves:
            begun.append((source, target))
            with _explained(target if source.is_relative_to(new) else source):
                target.parent.mkdir(parents=True, exist_ok=True)
                source.replace(target)
    except BaseException as error:
        try:
            for source, target in reversed(begun):
                _put_back(source, target)
        except OSError:
            error.add_note(f"Earlier files that could not be put back are in {earlier}.")
            raise error from None
        error.add_note(f"No result in {folder} was changed.")
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    shutil.rmtree(scratch, ignore_errors=True)


def _put_back(source: Path, target: Path) -> None:
    if not source.exists():  # else it never left
        try:
            target.replace(source)
        except OSError:
            shutil.copy2(target, source)
            target.unlink()


def _write(path: Path, content: str | bytes) -> None:
    with path.open("wb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
            raise PermissionError(
                f"{path} cannot be replaced: another program, such as Excel, may have it open, "
                f"or it is read-only. Close {path.name} and run again"
            ) from error
        raise type(error)(f"{path} cannot be written: {error.strerror or error}") from error
