"""A progress bar on standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ._core.types import Progress, silent
from ._options import flag


@contextmanager
def progress_bar(wanted: bool | Progress) -> Iterator[Progress]:
    """A callback that draws each stage's progress, or does nothing unless `wanted`."""
    if callable(wanted):
        yield wanted
        return
    if not flag("progress", wanted) or sys.stderr is None:
        yield silent
        return
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1.0, desc="reading", leave=False, miniters=0, bar_format=layout) as bar:

        def update(stage: str, done: float) -> None:
            if stage != bar.desc:
                bar.set_description_str(stage, refresh=False)
                bar.reset()
            bar.update(max(0.0, min(done, 1.0) - bar.n))

        yield update
