"""The manifest of a saved run, and checked access to the files that it lists.

Every later version must open format 1, so keys and files may be added but never changed.
"""

import hashlib
import json
import shutil
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any, Self

import sstf
from sstf.base.atomic import whole_folder
from sstf.base.errors import InputError

FORMAT = 1
KIND = "run"
MANIFEST = "manifest.json"
BASELINE = "baseline"
ANNUAL = "annual"
#: Where `sstf report` writes by default. The manifest does not list it.
REPORT = "report.html"


def file_digest(path: Path) -> str:
    """A file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def content_digest(content: dict[str, Any]) -> str:
    """The SHA-256 of JSON data, whatever its layout. The order of keys counts."""
    return hashlib.sha256(json.dumps(content, separators=(",", ":")).encode()).hexdigest()


def write_manifest(folder: Path, content: dict[str, Any]) -> None:
    """List the folder's files with their digests, and seal the list with a digest of its own."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    files = {path.relative_to(folder).as_posix(): file_digest(path) for path in paths}
    whole = {"kind": KIND, "format": FORMAT, **content, "files": files}
    whole["digest"] = content_digest(whole)
    (folder / MANIFEST).write_text(json.dumps(whole, indent=1) + "\n", encoding="ascii")


@dataclass(frozen=True)
class Manifest:
    """A manifest that has been read, and the folder that it stands in."""

    folder: Path
    content: dict[str, Any]

    @classmethod
    def read(cls, place: str | PathLike[str]) -> Self:
        """Read it from a run's folder, or from the file itself."""
        found = whole_folder(place)
        path = found / MANIFEST if found.is_dir() else found
        foreign = f"{place} is not a saved run; name a folder that sstf run --out wrote"
        if not found.exists():
            raise InputError(f"{place} does not exist; name a folder that sstf run --out wrote")
        if not path.is_file() or path.suffix.lower() != ".json":
            raise InputError(foreign)
        try:
            content = json.loads(path.read_bytes())
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        except (ValueError, RecursionError) as error:
            raise _damaged(path, f"it is not valid JSON ({error})") from None
        if not isinstance(content, dict) or content.get("kind") != KIND:
            raise InputError(foreign)
        version = content.get("format")
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"{path}: format {version} is newer than this sstf reads ({FORMAT}); upgrade sstf"
            )
        if content.pop("digest", None) != content_digest(content):
            raise _damaged(path, "its content has been changed")
        for name in content["files"]:
            if name.startswith("/") or ".." in PurePosixPath(name).parts or set(name) & set("\\:"):
                raise _damaged(path, f"it lists {name!r}, which is outside the folder")
        return cls(path.parent.absolute(), content)

    @property
    def from_another_version(self) -> bool:
        """Whether another version of sstf wrote it, whose figures may not be this one's."""
        return bool(self.content["about"]["versions"]["sstf"] != sstf.__version__)

    def names_in(self, subfolder: str) -> list[str]:
        """The listed files of a subfolder, in order."""
        return sorted(name for name in self.content["files"] if name.startswith(f"{subfolder}/"))

    def checked(self, name: str) -> Path:
        """The path of a listed file, once its content has been found unchanged."""
        path = self.folder / name
        try:
            if file_digest(path) != self.content["files"].get(name):
                raise _damaged(path, "it differs from the file that the manifest lists")
        except FileNotFoundError:
            raise _damaged(path, "the file is missing") from None
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        return path

    def copy(self, subfolder: str, target: Path) -> None:
        """Copy the listed files of a subfolder into another run's folder."""
        for name in self.names_in(subfolder):
            (target / name).parent.mkdir(exist_ok=True)
            shutil.copyfile(self.checked(name), target / name)


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(
        f"{path}: the saved run is damaged: {cause}; restore it from a copy, or run it again"
    )
