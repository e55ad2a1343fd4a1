"""Linear and integer programs, solved by HiGHS in a way that Ctrl-C can stop."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from .types import FloatArray, IntArray, Sparse

if TYPE_CHECKING:
    import highspy

_WAKE_SECONDS = 0.1  # between looks at Ctrl-C


class Constraints(NamedTuple):
    """lower <= matrix @ x <= upper, for x >= 0"""

    matrix: Sparse
    lower: FloatArray
    upper: FloatArray


class Solution(NamedTuple):
    values: IntArray | None  # the best that were found
    impossible: bool  # it is proved that there are none
    least_cost: float  # that any values can have, as far as it is proved


def stacked(rows: Sequence[tuple[list[Any], Any, Any]]) -> Constraints:
    """From rows of blocks, as `scipy.sparse.block_array` takes them, each with its two limits."""
    heights = [next(part for part in parts if part is not None).shape[0] for parts, *_ in rows]
    lower, upper = (
        np.concatenate(
            [np.broadcast_to(row[side], h) for row, h in zip(rows, heights, strict=True)]
        )
        for side in (1, 2)
    )
    return Constraints(sparse.block_array([row[0] for row in rows]), lower, upper)


def new_solver(constraints: Constraints, costs: FloatArray | None = None) -> highspy.Highs:
    """A silent solver that holds the linear program of least costs @ x."""
    import highspy

    matrix = sparse.csc_array(constraints.matrix, dtype=float)
    rows, columns = matrix.shape
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.HandleUserInterrupt = True
    none = np.zeros(0, dtype=np.int32)
    lower, upper = (np.asarray(side, dtype=float) for side in constraints[1:])
    solver.addRows(rows, lower, upper, 0, none, none, np.zeros(0))
    add_columns(solver, matrix, np.zeros(columns) if costs is None else costs)
    return solver


def add_columns(solver: highspy.Highs, columns: Sparse, costs: FloatArray) -> None:
    """Add variables from 0 up. The solver keeps its basis."""
    matrix, count = sparse.csc_array(columns, dtype=float), len(costs)
    entries = (matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data)
    solver.addCols(
        count, costs.astype(float), np.zeros(count), np.full(count, np.inf), matrix.nnz, *entries
    )


def _stop_if_shutting_down() -> None:
    if threading.current_thread().daemon and not threading.main_thread().is_alive():
        raise SystemExit


def run(solver: highspy.Highs) -> None:
    """Solve on another thread. After Ctrl-C the solver is told to stop, and is not waited for.

    The thread is no daemon: one that leaves C++ while Python shuts down aborts the process. It
    would inherit that from a caller on a daemon thread, which is stopped here at shutdown.
    """
    done = threading.Event()

    def work() -> None:
        try:
            solver.run()
            solver.resetGlobalScheduler(False)  # its state belongs to this thread
        finally:
            done.set()

    try:
        _stop_if_shutting_down()
        threading.Thread(target=work, daemon=False).start()
        while not done.wait(_WAKE_SECONDS):
            _stop_if_shutting_down()
    except BaseException:
        solver.cancelSolve()
        raise


def solve(
    constraints: Constraints,
    seconds: float,
    costs: FloatArray | None = None,
    max_nodes: int | None = None,
    whole: int | None = None,
) -> Solution:
    """Whole numbers that meet the constraints. If `whole` is given, only so many need be whole."""
    import highspy

    solver, count = new_solver(constraints, costs), whole or constraints.matrix.shape[1]
    kinds = np.full(count, int(highspy.HighsVarType.kInteger), dtype=np.uint8)
    solver.changeColsIntegrality(count, np.arange(count, dtype=np.int32), kinds)
    solver.setOptionValue("time_limit", float(seconds))
    if max_nodes is not None:
        solver.setOptionValue("mip_max_nodes", max_nodes)
    run(solver)
    info = solver.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        values = np.round(solver.getSolution().col_value).astype(np.int64)
        return Solution(values, False, info.mip_dual_bound)
    return Solution(None, solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible, -np.inf)
