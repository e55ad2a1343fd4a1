"""Finding a published file on disk, or downloading it."""

from __future__ import annotations

import hashlib
import os
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .._errors import FileAccessError
from .._io import files
from .._messages import arg
from .._text import printable

_TIMEOUT_SECONDS = 30
_PAUSES = (0, 1, 3)  # seconds before each attempt


class Remote(NamedTuple):
    """A published file, and the folders on the web that hold it."""

    name: str
    sha256: str
    addresses: tuple[str, ...]


def data_folder(data_home: str | os.PathLike[str] | None) -> Path:
    """`data_home`, or else $NX_FAIR_CLUSTER_DATA, or else the user's cache."""
    chosen = data_home or os.environ.get("NX_FAIR_CLUSTER_DATA")
    if chosen:
        return Path(chosen).expanduser()
    import pooch

    return Path(pooch.os_cache("nx_fair_cluster"))


def _download(remote: Remote, folder: Path) -> list[str]:
    """Try each address in turn, a few times. Returns what went wrong, or nothing on success."""
    import pooch

    failures = []
    for pause in _PAUSES:
        time.sleep(pause)
        for address in remote.addresses:
            try:
                with tempfile.TemporaryDirectory() as spare:
                    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
                    downloader(address + remote.name, os.path.join(spare, "file"), None)
                    content = Path(spare, "file").read_bytes()
            except OSError as error:
                status = getattr(getattr(error, "response", None), "status_code", None)
                failures.append(
                    f"the server answers {status}" if status else "the connection failed"
                )
                continue
            if hashlib.sha256(content).hexdigest() == remote.sha256:
                with suppress(OSError):  # writing then names the fault
                    folder.mkdir(parents=True, exist_ok=True)
                files.write_bytes(folder / remote.name, content, as_is=True)
                return []
            failures.append("the download is cut or corrupt, as its checksum differs")
    return failures


def locate(remote: Remote, folder: Path, alternative: str) -> Path:
    """The path of a checked copy. A file that is already there is never written to."""
    path = folder / remote.name
    try:
        if hashlib.sha256(path.read_bytes()).hexdigest() == remote.sha256:
            return path
        problem = "the copy there is cut or corrupt, as its checksum differs; remove it first"
    except FileNotFoundError:
        failures = _download(remote, folder)
        if not failures:
            return path
        problem = "; ".join(dict.fromkeys(failures))
    except OSError as error:
        problem = error.strerror or str(error)
    addresses = " or ".join(address + remote.name for address in remote.addresses)
    raise FileAccessError(
        f"Could not get {remote.name} ({problem}).\nDownload it from {addresses} and put it in "
        f"{printable(folder)}, or point {arg('data_home')} or $NX_FAIR_CLUSTER_DATA at a folder "
        "that holds it.\nTo work offline, "
        f"{arg('datasets', alternative, text=f'datasets.{alternative}()')} gives a synthetic "
        "network."
    )
