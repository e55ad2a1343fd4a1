"""Integer programs, which Ctrl-C does not have to wait for."""

from __future__ import annotations

import threading
from concurrent.futures import Future, wait
from typing import Any

import numpy as np

from ..types import Array

_INFEASIBLE = 2  # the status that scipy.optimize.milp gives
_WAKE_SECONDS = 0.1


def solve(constraints: tuple[Any, Any, Any], seconds: float) -> tuple[Array | None, bool]:
    """Whole numbers from 0 up with lower <= matrix @ x <= upper, and whether there are none.

    The solver cannot be interrupted, so it runs on a thread that is left behind if need be.
    """
    from scipy import optimize

    result: Future[Any] = Future()

    def work() -> None:
        try:
            costs, options = np.zeros(constraints[0].shape[1]), {"time_limit": seconds}
            result.set_result(
                optimize.milp(costs, integrality=1, constraints=constraints, options=options)
            )
        except BaseException as error:
            result.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    while not result.done():
        wait([result], _WAKE_SECONDS)
    found = result.result()
    return None if found.x is None else found.x.round().astype(
        np.int64
    ), found.status == _INFEASIBLE
