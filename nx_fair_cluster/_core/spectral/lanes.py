"""A panel's row as one value, for compiled code.

LLVM turns these vectors into whatever instructions the processor has. A plain loop over the row
is not vectorized, as its sums would have to be kept in memory.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

from ..types import Array

intrinsic: Any = extending.intrinsic  # its type hints count the typing context as an argument


@cache
def _record(dtype: Any, width: int) -> Any:
    return np.dtype([("lanes", dtype, (width,))])


def as_rows(panel: Array) -> Array:
    """A contiguous panel as records, so that its width is part of its type."""
    return np.frombuffer(panel, _record(panel.dtype, panel.shape[1]))


class _Lanes(types.Type):
    def __init__(self, panel: Any) -> None:
        row = panel.dtype.typeof("lanes")
        self.dtype, self.count = row.dtype, row.shape[0]
        super().__init__(f"Lanes({self.dtype}, {self.count})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.count))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Of the row `arguments[1]` of the panel `arguments[0]`."""
    panel, index = signature.args[:2]
    data = context.make_array(panel)(context, builder, arguments[0]).data
    row = context.cast(builder, arguments[1], index, types.intp)
    first = builder.gep(data, [row])
    return builder.bitcast(first, context.get_value_type(_Lanes(panel)).as_pointer())


@intrinsic
def load(_: Any, panel: Any, row: Any) -> Any:
    """panel[row]"""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _Lanes(panel)(panel, row), emit


@intrinsic
def store(_: Any, panel: Any, row: Any, lanes: Any) -> Any:
    """panel[row] = lanes"""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(panel, row, lanes), emit


@intrinsic
def prefetch(_: Any, panel: Any, row: Any) -> Any:
    """Start bringing panel[row] into the cache."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word = ir.IntType(32)
        address = builder.bitcast(
            _address(context, builder, signature, arguments), cgutils.voidptr_t
        )
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])  # to read, to keep, as data

    return types.void(panel, row), emit


@intrinsic
def plus(_: Any, left: Any, right: Any) -> Any:
    """left + right"""
    return left(left, right), lambda context, builder, signature, both: builder.fadd(*both)


@intrinsic
def times(_: Any, lanes: Any, factor: Any) -> Any:
    """lanes * factor, for a number or other lanes"""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, other = arguments
        if not isinstance(factor, _Lanes):
            number = context.cast(builder, other, factor, lanes.dtype)
            other = vector.type(ir.Undefined)
            for lane in range(lanes.count):
                other = builder.insert_element(other, number, ir.IntType(32)(lane))
        return builder.fmul(vector, other)

    return lanes(lanes, factor), emit
