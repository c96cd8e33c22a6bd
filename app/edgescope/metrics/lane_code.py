"""This module teaches numba the functions of `lanes`, as operations on LLVM's vectors.

LLVM splits a vector of eight into as many registers as a processor needs.
"""

import operator
from collections.abc import Callable
from itertools import product
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_jitable, register_model, type_callable

from edgescope.metrics import lanes
from edgescope.metrics.lanes import WIDTH

_DOUBLES, _FLAGS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(1), WIDTH)


class _Vector(types.Type):
    pass


_LANES, _MASK = _Vector("lanes"), _Vector("mask")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, _DOUBLES if vector == _LANES else _FLAGS)


def _define(function: Any, result: Any, wanted: list[Any], emit: Callable[..., Any]) -> None:
    """`emit` takes the builder and the arguments. A number may stand for eight of itself."""

    def fits(given: Any, kind: Any) -> bool:
        if kind is types.Array:
            return isinstance(given, kind) and given.layout == "C" and given.dtype == types.float64
        if isinstance(given, types.Number):
            return kind == _LANES or (kind is types.Integer and isinstance(given, kind))
        return bool(given == kind)

    def typer(*given: Any) -> Any:
        given = tuple(each for each in given if each is not None)
        is_ours = function.__module__ == lanes.__name__ or {_LANES, _MASK} & set(given)
        if is_ours and len(given) == len(wanted) and all(map(fits, given, wanted)):
            return result
        return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def converted(value: Any, given: Any, kind: Any) -> Any:
            if kind is types.Array:
                return context.make_array(given)(context, builder, value).data
            if kind is types.Integer:
                return context.cast(builder, value, given, types.intp)
            if given == kind:
                return value
            number = context.cast(builder, value, given, types.float64)
            one = builder.insert_element(_DOUBLES(ir.Undefined), number, ir.IntType(32)(0))
            return _shuffled(builder, one, [0] * WIDTH)

        made = emit(builder, *map(converted, values, signature.args, wanted))
        return context.get_dummy_value() if result is types.none else made

    type_callable(function)(lambda _: lambda a, b=None, c=None: typer(a, b, c))
    choices = [(_LANES, types.Number) if kind == _LANES else (kind,) for kind in wanted]
    for kinds in product(*choices):
        if function.__module__ == lanes.__name__ or {_LANES, _MASK} & set(kinds):
            lower_builtin(function, *kinds)(lower)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), WIDTH)(order))


def _at(builder: Any, data: Any, first: Any) -> Any:
    return builder.bitcast(builder.gep(data, [first]), _DOUBLES.as_pointer())


def _calling(name: str) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        kind, full_name = ir.FunctionType(_DOUBLES, [_DOUBLES]), f"llvm.{name}.v{WIDTH}f64"
        function = cgutils.get_or_insert_function(builder.module, kind, full_name)
        return builder.call(function, [vector])

    return emit


def _comparing(symbol: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(symbol, left, right)


def _folding(join: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        for shift in (4, 2, 1):
            other = _shuffled(builder, vector, [lane ^ shift for lane in range(WIDTH)])
            vector = join(builder, vector, other)
        return builder.extract_element(vector, ir.IntType(32)(0))

    return emit


def _lower(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


def _define_all() -> None:
    build, place, pair = ir.IRBuilder, [types.Array, types.Integer], [_LANES, _LANES]
    for name, emit in {"add": build.fadd, "sub": build.fsub, "mul": build.fmul}.items():
        _define(getattr(operator, name), _LANES, pair, emit)
    _define(operator.truediv, _LANES, pair, build.fdiv)
    for name, symbol in {"lt": "<", "le": "<=", "eq": "==", "gt": ">"}.items():
        _define(getattr(operator, name), _MASK, pair, _comparing(symbol))
    _define(operator.and_, _MASK, [_MASK, _MASK], build.and_)
    _define(operator.or_, _MASK, [_MASK, _MASK], build.or_)
    _define(abs, _LANES, [_LANES], _calling("fabs"))
    _define(lanes.root, _LANES, [_LANES], _calling("sqrt"))
    _define(lanes.filled, _LANES, [_LANES], lambda _, vector: vector)
    _define(lanes.pick, _LANES, [_MASK, *pair], build.select)
    _define(lanes.bits, types.uint8, [_MASK], lambda b, mask: b.bitcast(mask, ir.IntType(WIDTH)))
    _define(lanes.lowest, types.float64, [_LANES], _folding(_lower))
    _define(lanes.lane_sum, types.float64, [_LANES], _folding(build.fadd))
    _define(lanes.load, _LANES, place, lambda b, data, i: b.load(_at(b, data, i), align=8))
    _define(
        lanes.store,
        types.none,
        [*place, _LANES],
        lambda b, data, i, vector: b.store(vector, _at(b, data, i), align=8),
    )
    for shared in (lanes.transpose, lanes.transpose_back, lanes.gather, lanes.block_sum):
        register_jitable(error_model="numpy", _nrt=False)(shared)


_define_all()
