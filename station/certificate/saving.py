"""Saves finished documents, so that no failure costs one that was there before."""

import contextlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from station.errors import InputError


def check_target(path: Path, suffixes: Sequence[str], *, overwrite: bool) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: end the name in {' or '.join(suffixes)}.")
    if not overwrite and path.exists():
        raise InputError(f"{path} exists. Choose another name, or replace it with --overwrite.")


def save(files: Mapping[Path, bytes], *, overwrite: bool) -> None:
    """All are written out beside their places before any is moved in."""
    drafts = {path: path.with_name(f"{path.name}.part") for path in files}
    try:
        for path, content in files.items():
            drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            check_target(path, (path.suffix.lower(),), overwrite=overwrite)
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
