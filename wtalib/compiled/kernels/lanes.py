"""Several neighbouring floats in one register, for the search's two hot loops.

The compiler vectorises neither by itself: one takes a minimum, the other a sum, and it
may not reorder floats. Here each lane is a capacity of its own, so nothing is reordered
and the result is the scalar one to the last bit, on any processor.

Each function is written in NumPy, which says what it does and runs under
``NUMBA_DISABLE_JIT=1``, and again as the instruction that stands for it in a kernel.
Lanes also have ``+``, ``-`` and ``*``.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types
from numba.core import cgutils
from numba.core.typing import templates

from .runtime import Array

LANES = 8  # a cache line, and two AVX2 registers that do not wait for each other


def load(table: Array, row: int, column: int) -> Array:
    """The entries from ``table[row, column]`` on. They may run into another row."""
    return table.flat[row * table.shape[1] + column + np.arange(LANES)]


def store(table: Array, row: int, column: int, lanes: Array) -> None:
    """Write the entries from ``table[row, column]`` on."""
    table[row, column : column + LANES] = lanes


def spread(x: float) -> Array:
    """``x`` in every lane."""
    return np.full(LANES, x)


def backwards(lanes: Array) -> Array:
    """The last lane first."""
    return lanes[::-1]


def least(a: Array, b: Array) -> Array:
    """The smaller in each lane."""
    return np.where(b < a, b, a)


class _Lanes(types.Type):
    """numba's name for a register of floats."""


_LANES, _VECTOR = _Lanes("lanes"), ir.VectorType(ir.DoubleType(), LANES)
_PLACE = types.float64[:, ::1], types.intp, types.intp


@extending.register_model(_Lanes)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, _VECTOR)


def _compiled(function: Any, signature: Any, emit: Callable[..., Any]) -> None:
    """In a kernel, let ``emit(builder, *arguments)`` stand for ``function``.

    A table, a row and a column reach it as one address.
    """

    @extending.lower_builtin(function, *signature.args)
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if signature.args[:3] == _PLACE:
            table = context.make_array(_PLACE[0])(context, builder, values[0])
            at = cgutils.get_item_pointer(
                context, builder, _PLACE[0], table, values[1:3]
            )
            values = builder.bitcast(at, _VECTOR.as_pointer()), *values[3:]
        return emit(builder, *values)

    typed = templates.make_concrete_template(function.__name__, function, [signature])
    templates.infer_global(function)(typed)


def _shuffle(builder: Any, lanes: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(
        lanes, lanes, ir.VectorType(cgutils.int32_t, LANES)(order)
    )


def _spread(builder: Any, x: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), x, cgutils.int32_t(0))
    return _shuffle(builder, first, [0] * LANES)


def _least(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", b, a), b, a)


_BINARY, _REVERSE = _LANES(_LANES, _LANES), list(range(LANES))[::-1]
_compiled(load, _LANES(*_PLACE), lambda b, at: b.load(at, align=8))
_compiled(store, types.none(*_PLACE, _LANES), lambda b, at, v: b.store(v, at, align=8))
_compiled(spread, _LANES(types.float64), _spread)
_compiled(backwards, _LANES(_LANES), lambda b, v: _shuffle(b, v, _REVERSE))
_compiled(least, _BINARY, _least)
_compiled(operator.add, _BINARY, ir.IRBuilder.fadd)
_compiled(operator.sub, _BINARY, ir.IRBuilder.fsub)
_compiled(operator.mul, _BINARY, ir.IRBuilder.fmul)
