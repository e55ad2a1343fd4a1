"""Finding what is wrong with a file to write before the work, not after it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from .. import datasets
from .._errors import FairClusterError, InputError
from .._io import files
from .._messages import arg
from .._text import listed, printable
from .options import Options

PICTURES = ("png", "svg", "pdf")


def check_destination(
    options: Options, flag: str, given: str | None, endings: Collection[str]
) -> None:
    if given is None:
        return
    path = files.as_path(flag, given)
    files.ending(path, endings)
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {printable(path)}: its folder does not exist.")
    if path.is_dir():
        raise InputError(f"Cannot write {printable(path)}: it is a folder.")
    sources = [files.as_path("file", name) for name in (options.file, options.nodes) if name]
    sources += [datasets.roster_like_path()] if options.dataset else []
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise InputError(
            f"{arg(flag)} would overwrite the input {printable(path)}. Choose another name."
        )
    files.check_writable(path)


def written(*paths: str | None) -> str:
    return "\n".join(f"Wrote {printable(path)}" for path in paths if path)


@contextmanager
def outputs() -> Iterator[list[str]]:
    """Gives a list for the files that were written, so that a later failure can name them."""
    done: list[str] = []
    try:
        yield done
    except FairClusterError as error:
        replaced = f"{listed(done)} had already been written." if done else "No file was changed."
        raise type(error)(f"{error.message.marked} {replaced}") from None
