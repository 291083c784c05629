"""Eight doubles as one value inside kernels, which LLVM maps to the processor's vector width.

numba vectorises only long loops. Ours are short, and a fixed order of operations is what keeps a
design's score the same, to the last bit, in any batch.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numba.np.arrayobj import get_array_memory_extents, populate_array

intrinsic: Any = extending.intrinsic  # its stub keeps the typing context among the arguments

WIDTH = 8
_BYTES = 8  # of a double
Vector = Any  # WIDTH doubles, each in a lane of its own; this name is for annotations
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_LANES = ir.VectorType(ir.IntType(32), WIDTH)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("Vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _DOUBLES)


_vector = _VectorType()


def padded(count: int) -> int:
    """The next multiple of the width."""
    return -(-count // WIDTH) * WIDTH


@intrinsic
def aligned_zeros(_: Any, rows: Any, columns: Any) -> Any:
    """Zeros in rows of whole lanes, placed so that no load straddles two cache lines."""
    kind = types.Array(types.float64, 2, "C")

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows, columns = values
        integer = rows.type
        columns = builder.and_(builder.add(columns, integer(WIDTH - 1)), integer(-WIDTH))
        strides = [builder.mul(columns, integer(_BYTES)), integer(_BYTES)]
        size = builder.mul(rows, strides[0])
        memory = context.nrt.meminfo_alloc_aligned(builder, size, WIDTH * _BYTES)
        data = context.nrt.meminfo_data(builder, memory)
        cgutils.memset(builder, data, size, 0)
        array = context.make_array(kind)(context, builder)
        data = builder.bitcast(data, array.data.type)
        populate_array(array, data, [rows, columns], strides, _BYTES, memory)
        return array._getvalue()

    return kind(types.intp, types.intp), generate


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, _LANES(order))


def _generator(emit: Callable[..., Any]) -> Any:
    """Return numba's code generator for an operation. Plain numbers are repeated in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def widen(value: Any, kind: Any) -> Any:
            if kind == _vector:
                return value
            number = context.cast(builder, value, kind, types.float64)
            first = builder.insert_element(_DOUBLES(None), number, ir.IntType(32)(0))
            return _shuffle(builder, first, [0] * WIDTH)

        return emit(builder, *map(widen, values, signature.args))

    return generate


def _operation(emit: Callable[..., Any], result: Any = _vector) -> Any:
    """An intrinsic of up to three operands."""
    generate = _generator(emit)
    typers = (
        lambda _, a: (result(a), generate),
        lambda _, a, b: (result(a, b), generate),
        lambda _, a, b, c: (result(a, b, c), generate),
    )
    return intrinsic(typers[emit.__code__.co_argcount - 2])


def _llvm(builder: Any, name: str, *operands: Any) -> Any:
    kind = ir.FunctionType(_DOUBLES, [_DOUBLES] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, operands)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _reduce(builder: Any, vector: Any, combine: Callable[..., Any]) -> Any:
    for stride in (4, 2, 1):
        partners = _shuffle(builder, vector, [lane ^ stride for lane in range(WIDTH)])
        vector = combine(builder, vector, partners)
    return builder.extract_element(vector, ir.IntType(32)(0))


def _bits(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">=", a, b), ir.IntType(WIDTH))
    return builder.zext(bits, ir.IntType(64))


def _exponent(builder: Any, a: Any) -> Any:
    biased = builder.lshr(builder.bitcast(a, _INTEGERS), _INTEGERS([52] * WIDTH))
    return builder.sitofp(builder.sub(biased, _INTEGERS([1023] * WIDTH)), _DOUBLES)


def _mantissa(builder: Any, a: Any) -> Any:
    fraction = builder.and_(builder.bitcast(a, _INTEGERS), _INTEGERS([2**52 - 1] * WIDTH))
    return builder.bitcast(builder.or_(fraction, _INTEGERS([1023 << 52] * WIDTH)), _DOUBLES)


splat = _operation(lambda _, a: a)
fma = _operation(lambda builder, a, b, c: _llvm(builder, "fmuladd", a, b, c))  # a * b + c
rint = _operation(lambda builder, a: _llvm(builder, "rint", a))
sqrt = _operation(lambda builder, a: _llvm(builder, "sqrt", a))
maximum = _operation(_larger)
exponent = _operation(_exponent)  # a = mantissa * 2 ** exponent, for a > 0
mantissa = _operation(_mantissa)
sum_lanes = _operation(lambda builder, a: _reduce(builder, a, ir.IRBuilder.fadd), types.float64)
max_lane = _operation(lambda builder, a: _reduce(builder, a, _larger), types.float64)
at_least = _operation(_bits, types.int64)  # one bit for each lane in which a >= b


# For each result of `at_least`, the first lane that is set.
LOWEST_BIT = np.array([(bits & -bits).bit_length() - 1 for bits in range(2**WIDTH)])


def _pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, values[0])
    index = cgutils.unpack_tuple(builder, values[1]) if kind.ndim > 1 else [values[1]]
    item = cgutils.get_item_pointer(context, builder, kind, array, index)
    if context.enable_boundscheck:
        _check_bounds(context, builder, kind, array, item)
    return builder.bitcast(item, _DOUBLES.as_pointer())


def _check_bounds(context: Any, builder: Any, kind: Any, array: Any, item: Any) -> None:
    """Raise IndexError unless all eight values from `item` on lie in the array's memory."""
    shape, strides = (cgutils.unpack_tuple(builder, part) for part in (array.shape, array.strides))
    start, end = get_array_memory_extents(context, builder, kind, array, shape, strides, array.data)
    first = builder.sub(builder.ptrtoint(item, start.type), start)  # in bytes
    for offset in (first, builder.add(first, first.type(_BYTES * WIDTH - 1))):
        cgutils.do_boundscheck(context, builder, offset, builder.sub(end, start))


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The eight values from `index` on. Only NUMBA_BOUNDSCHECK=1 checks that they exist."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, values), align=8)

    return _vector(array, index), generate


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _pointer(context, builder, signature, values), align=8)

    return types.void(array, index, value), generate


def _exchanged(builder: Any, rows: list[Any], k: int, size: int) -> Any:
    """Return row k after each group of four squares of this size has swapped two opposite ones."""
    order = [lane if lane & size == k & size else WIDTH + (lane ^ size) for lane in range(WIDTH)]
    return builder.shuffle_vector(rows[k], rows[k ^ size], _LANES(order))


@intrinsic
def transpose(_: Any, array: Any, index: Any) -> Any:
    """Transpose the eight rows of eight values from `index` on, in place."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        row, column = cgutils.unpack_tuple(builder, values[1])
        pointers = []
        for k in range(WIDTH):
            place = cgutils.pack_array(builder, [builder.add(row, row.type(k)), column])
            pointers.append(_pointer(context, builder, signature, (values[0], place)))
        rows = [builder.load(pointer, align=8) for pointer in pointers]
        for size in (1, 2, 4):
            rows = [_exchanged(builder, rows, k, size) for k in range(WIDTH)]
        for pointer, value in zip(pointers, rows, strict=True):
            builder.store(value, pointer, align=8)

    return types.void(array, index), generate


def _define(symbol: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    """Give vectors an operator. An `overload` would be compiled for each use."""
    type_callable(symbol)(lambda _: lambda a, b: _vector if _vector in (a, b) else None)
    for operands in ((_vector, _vector), (_vector, types.Number), (types.Number, _vector)):
        lower_builtin(symbol, *operands)(_generator(instruction))


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)
