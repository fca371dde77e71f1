"""`look_up` in compiled code, for two numbers or for two vectors of them."""

from collections.abc import Sequence

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.cpu import CPUContext
from numba.core.typing import Signature
from numba.extending import lower_builtin, type_callable

from mimo_ee._compile.table import look_up

_DOUBLE, _INDEX = ir.DoubleType(), ir.IntType(64)


def _signature(address: types.Type, row: types.Type, column: types.Type) -> Signature:
    kind = types.float64 if isinstance(row, types.Number) else row
    return kind(types.int64, kind, kind)


def _clipped(builder: ir.IRBuilder, place: ir.Value, last: ir.Value) -> ir.Value:
    """A vector's unused lanes may hold anything, and must still read inside the table."""
    place = builder.select(builder.fcmp_ordered(">", place, _DOUBLE(0)), place, _DOUBLE(0))
    return builder.select(builder.fcmp_ordered("<", place, last), place, last)


def _entry(builder: ir.IRBuilder, memory: ir.Value, row: ir.Value, column: ir.Value) -> ir.Value:
    last_row, last_column = (builder.load(builder.gep(memory, [_INDEX(i)])) for i in range(2))
    before = builder.fmul(_clipped(builder, row, last_row), builder.fadd(last_column, _DOUBLE(1)))
    place = builder.fptosi(builder.fadd(before, _clipped(builder, column, last_column)), _INDEX)
    return builder.load(builder.gep(memory, [builder.add(place, _INDEX(2))]))


def _generate(
    context: CPUContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> ir.Value:
    address, rows, columns = values
    found = ir.Constant(rows.type, None)
    result = cgutils.alloca_once_value(builder, found)
    with builder.if_then(cgutils.is_not_null(builder, address), likely=False):
        memory = builder.inttoptr(address, _DOUBLE.as_pointer())
        if isinstance(rows.type, ir.VectorType):
            for lane in map(cgutils.int32_t, range(rows.type.count)):
                place = (builder.extract_element(vector, lane) for vector in (rows, columns))
                found = builder.insert_element(found, _entry(builder, memory, *place), lane)
        else:
            found = _entry(builder, memory, rows, columns)
        builder.store(found, result)
    return builder.load(result)


type_callable(look_up)(lambda context: _signature)
lower_builtin(look_up, types.int64, types.Any, types.Any)(_generate)
