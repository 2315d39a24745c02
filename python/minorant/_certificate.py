"""Writes the file that Coq checks, or says why there is none."""

import os
from pathlib import Path

from ._results import Decision, Result

Destination = str | os.PathLike[str]


def check_path(path: Destination | None) -> None:
    """Finds a bad path before a long run, not after it. Coq takes a file's name for that of a module."""
    if path is None:
        return
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"certificate must be the path of a file, but is {path!r}")
    file = Path(path)
    if file.suffix != ".v" or not file.stem.isidentifier():
        raise ValueError(
            f"cannot write the certificate {file}: coqc takes only a name of letters, digits and `_` "
            "that does not start with a digit, and ends in .v"
        )
    if not file.parent.is_dir():
        raise FileNotFoundError(f"cannot write the certificate {file}: its folder does not exist")


def deliver(path: Destination | None, text: str | None, result: Result | Decision) -> None:
    """A result that counts as a success never comes without the file that was asked for."""
    if path is None:
        return
    if text is not None and result.status == "proven":
        Path(path).write_text(text, encoding="utf-8")
        return
    cause = f"there is no certificate, since the status is {result.status}"
    if os.path.exists(path):
        cause += f"; {os.fspath(path)} is left as it was, and is not from this run"
    if result.success:
        raise ValueError(cause)
    result.notes += (cause,)
