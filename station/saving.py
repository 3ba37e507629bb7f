"""Saves files, so that no failure or slip costs one that was there before."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources.abc import Traversable
from pathlib import Path

from station.errors import InputError


def check_target(path: Path, suffixes: Sequence[str], *, overwrite: bool) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: end the name in {' or '.join(suffixes)}.")
    _check_free(path, overwrite=overwrite)


def _check_free(path: Path, *, overwrite: bool) -> None:
    if not overwrite and path.exists():
        raise InputError(f"{path} exists. Choose another name, or replace it with --overwrite.")


def save(files: Mapping[Path, bytes], *, overwrite: bool) -> None:
    """All are written out beside their places before any is moved in."""
    drafts = {path: path.with_name(f"{path.name}.part") for path in files}
    try:
        for path, content in files.items():
            drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            _check_free(path, overwrite=overwrite)
            draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Check that its folder exists and has room, "
            "and close the file in other programs."
        ) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def copy_into(folder: Path, originals: Iterable[Traversable]) -> list[Path]:
    """Copies of the package's own files, for a user to change. None is ever replaced."""
    files = {folder / original.name: original.read_bytes() for original in originals}
    if taken := [path for path in files if path.exists()]:
        raise InputError(f"{taken[0]} exists, and is not overwritten. Choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    save(files, overwrite=False)
    return list(files)
