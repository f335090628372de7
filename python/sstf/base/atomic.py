"""Replace a file or a folder in one step, so that a kill or a full disk spoils nothing.

The new content is written beside the old under a hidden name, flushed to disk and then renamed.
"""

import ctypes
import glob
import json
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sstf.base.errors import InputError, SstfError

MARKER = ".sstf"  # in each folder of ours: its kind, and which of its files we wrote

_ABANDONED_AFTER = 24 * 3600  # seconds; a younger draft may belong to a process that still runs


@contextmanager
def replace_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` if the block ends without error."""
    with writing(path):
        given = Path(path)
        if given.is_dir():
            raise InputError(f"{path} is a folder; name a file")
        if given.exists() and not given.is_file():
            yield given  # a pipe or a device has no content to protect, and must stay what it is
            return
        target = Path(os.path.realpath(path))
        _check_writable(target, path)
        draft = _draft_name(target)
        try:
            yield draft
            _flush(draft)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
            _flush(target.parent)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def replace_folder(path: str | os.PathLike[str], kind: str) -> Iterator[Path]:
    """Yield an empty folder to fill, which takes the place of `path` if the block ends well.

    `kind` names the content, such as "run" or "baseline". Only an empty folder, or one that this
    function wrote for the same kind, is replaced. Files that the user has added to it are kept.
    """
    with writing(path):
        check_folder(path, kind)
        target = Path(os.path.realpath(path))
        if not target.exists() and _set_aside(target).exists():
            _set_aside(target).rename(target)
        draft = _draft_name(target)
        draft.mkdir()
        try:
            yield draft
            written = sorted(entry.relative_to(draft).as_posix() for entry in draft.rglob("*"))
            (draft / MARKER).write_text(json.dumps({"kind": kind, "files": written}) + "\n")
            for name in [*written, MARKER]:
                _flush(draft / name)
            # Asked again, as the folder may have changed while the draft was written.
            ours = _our_files(target, kind, path)
            if ours:
                _carry_over(target, draft, ours, "")
                shutil.copymode(target, draft)
            _flush(draft)
            _put_in_place(draft, target)
            _flush(target.parent)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def check_folder(path: str | os.PathLike[str], kind: str) -> None:
    """Raise now what `replace_folder` would refuse, so that no long run is made in vain."""
    with writing(path):
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_dir():
            raise InputError(f"{path} is a file; name a folder")
        _our_files(target, kind, path)
        if os.path.ismount(target) or Path.cwd().is_relative_to(target):
            raise InputError(
                f"{path} is a mount point or holds the current folder, so it cannot be replaced "
                f"in one step; name a folder inside it, such as {Path(path) / kind}"
            )
        _check_writable(target, path)


def whole_folder(path: str | os.PathLike[str]) -> Path:
    """Where to read a folder: `path`, unless a killed writer left the folder set aside."""
    aside = _set_aside(Path(os.path.realpath(path)))
    return aside if not Path(path).exists() and aside.is_dir() else Path(path)


@contextmanager
def writing(path: object) -> Iterator[None]:
    """Turn a failure of the system, such as a full disk, into a message about `path`."""
    try:
        yield
    except OSError as error:
        raise SstfError(f"cannot write {path}: {error.strerror or error}") from error


def _check_writable(target: Path, path: object) -> None:
    parent = next(folder for folder in target.parents if folder.exists())
    if not parent.is_dir():
        raise InputError(f"cannot write {path}: {parent} is a file, not a folder")
    for place in (parent, target):
        if place.exists() and not os.access(place, os.W_OK):
            raise InputError(f"cannot write {path}: {place} is read-only; choose another place")


def _our_files(target: Path, kind: str, path: object) -> set[str]:
    """What an earlier call wrote into the folder; a folder with other content is refused."""
    if not target.exists() or not any(target.iterdir()):
        return set()
    try:
        marker = json.loads((target / MARKER).read_bytes())
        found, files = marker["kind"], {MARKER, *marker["files"]}
    except (FileNotFoundError, IsADirectoryError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} holds files that sstf did not write, so it is left alone; "
            "name a new or empty folder"
        ) from None
    if found != kind:
        raise InputError(f"{path} holds a {found}, not a {kind}; name another folder")
    return files


def _carry_over(old: Path, new: Path, ours: set[str], prefix: str) -> None:
    """Give the draft the user's own files, by links, so the old folder keeps them to the end."""
    for entry in old.iterdir():
        name, twin = prefix + entry.name, new / entry.name
        is_folder = entry.is_dir() and not entry.is_symlink()
        if name in ours and not is_folder:
            continue
        if os.path.lexists(twin) and not (is_folder and twin.is_dir()):
            raise InputError(f"{entry} is not ours and would be overwritten; move or rename it")
        if entry.is_symlink():
            twin.symlink_to(entry.readlink())
        elif is_folder:
            twin.mkdir(exist_ok=True)
            _carry_over(entry, twin, ours, f"{name}/")
            if name in ours and not any(twin.iterdir()):
                twin.rmdir()
            else:
                shutil.copymode(entry, twin)
                _flush(twin)
        else:
            try:
                twin.hardlink_to(entry)
            except OSError:
                shutil.copy2(entry, twin)
                _flush(twin)


def _put_in_place(draft: Path, target: Path) -> None:
    """Move the draft to the target. What was there is left under the draft's name."""
    aside = _set_aside(target)
    if not target.exists():
        draft.rename(target)
    elif not _exchange(draft, target):
        # Between these two renames only `whole_folder` finds the earlier result.
        shutil.rmtree(aside, ignore_errors=True)
        try:
            target.rename(aside)
            draft.rename(target)
        finally:
            if aside.exists():
                aside.rename(draft if target.exists() else target)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system and the file system can."""
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None)
    current_folder, swap = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS
    if hasattr(libc, "renameat2"):
        return not libc.renameat2(current_folder, bytes(first), current_folder, bytes(second), swap)
    return hasattr(libc, "renamex_np") and not libc.renamex_np(bytes(first), bytes(second), swap)


def _set_aside(target: Path) -> Path:
    return target.parent / f".{target.name}.sstf-previous"


def _draft_name(target: Path) -> Path:
    """A new hidden name beside the target. Drafts that killed writers left are cleared away."""
    target.parent.mkdir(parents=True, exist_ok=True)
    stem, now = f".{target.name[:50]}.sstf-draft-", int(time.time())
    for left in target.parent.glob(f"{glob.escape(stem)}*"):
        with suppress(OSError, ValueError):
            if now - int(left.name.removeprefix(stem).split("-")[0]) > _ABANDONED_AFTER:
                (shutil.rmtree if left.is_dir() else os.unlink)(left)
    # The suffix stays, because some writers choose their format by it.
    return target.with_name(f"{stem}{now}-{secrets.token_hex(4)}{target.suffix[:10]}")


def _flush(path: Path) -> None:
    try:
        descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError:
        # Windows and some network file systems cannot flush a folder.
        if not path.is_dir():
            raise
