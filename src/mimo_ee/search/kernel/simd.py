"""Short arrays that live in vector registers, for compiled code only.

A vector follows NumPy's notation: arithmetic, comparisons and a few of its functions act lane by
lane, so the model's formulas take one in place of a number. Unlike in NumPy, a scalar always
takes the vector's type. LLVM fits each operation to the processor's registers without changing
its rounding, so every processor gives the same bits. Powers, exponentials and logarithms, which
only an edited formula uses, come from the system's maths library.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.core.cpu import CPUContext
from numba.core.datamodel import DataModelManager, models
from numba.core.typeconv import Conversion
from numba.core.typing import Signature

Lanes = np.ndarray
"""A vector, in annotations."""
_Values = Sequence[ir.Value]
_Generate = Callable[[CPUContext, ir.IRBuilder, Signature, _Values], ir.Value]
_Definition = tuple[Signature, _Generate]

_INSTRUCTIONS = {  # For floats, signed integers and unsigned integers
    "add": ("fadd", "add", "add"),
    "sub": ("fsub", "sub", "sub"),
    "mul": ("fmul", "mul", "mul"),
    "truediv": ("fdiv", "", ""),
    "floordiv": ("fdiv", "", ""),
    "pow": ("pow", "", ""),
    "and": ("", "and_", "and_"),
    "or": ("", "or_", "or_"),
    "xor": ("", "xor", "xor"),
    "lshift": ("", "shl", "shl"),
    "rshift": ("", "ashr", "lshr"),
}
_COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ne": "!="}
_CHOICES = {"minimum": "<", "maximum": ">"}
_FUNCTIONS = ("ceil", "floor", "sqrt", "exp", "log", "log2")


class Vector(types.Type):
    """Numba's type for `size` lanes of `dtype`."""

    def __init__(self, dtype: types.Type, size: int) -> None:
        self.dtype = dtype
        self.size = size
        super().__init__(f"Vector({dtype}, {size})")

    def can_convert_from(self, typingctx: object, other: types.Type) -> Conversion | None:
        return Conversion.safe if isinstance(other, types.Number) else None


@extending.register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.size))


@extending.lower_cast(types.Number, Vector)
def _broadcast(
    context: CPUContext, builder: ir.IRBuilder, source: types.Type, target: Vector, value: ir.Value
) -> ir.Value:
    empty = ir.Constant(context.get_value_type(target), None)
    lane = context.cast(builder, value, source, target.dtype)
    first = builder.insert_element(empty, lane, cgutils.int32_t(0))
    zeros = ir.Constant(ir.VectorType(cgutils.int32_t, target.size), None)
    return builder.shuffle_vector(first, empty, zeros)


def _kind(dtype: types.Type) -> int:
    return 0 if isinstance(dtype, types.Float) else 1 if dtype in types.signed_domain else 2


def _function(name: str, builder: ir.IRBuilder, *operands: ir.Value) -> ir.Value:
    """Call one of LLVM's functions on vectors of doubles."""
    vector = operands[0].type
    kind = ir.FunctionType(vector, [vector] * len(operands))
    function = cgutils.get_or_insert_function(
        builder.module, kind, f"llvm.{name}.v{vector.count}f64"
    )
    return builder.call(function, operands)


def _binary_signature(name: str, left: types.Type, right: types.Type) -> Signature | None:
    vector, other = (left, right) if isinstance(left, Vector) else (right, left)
    if not isinstance(vector, Vector) or not (other == vector or isinstance(other, types.Number)):
        return None
    if vector.dtype == types.boolean:
        return None
    if name in _INSTRUCTIONS and not _INSTRUCTIONS[name][_kind(vector.dtype)]:
        return None
    result = Vector(types.boolean, vector.size) if name in _COMPARISONS else vector
    return result(vector, vector)


def _binary(
    name: str, context: CPUContext, builder: ir.IRBuilder, signature: Signature, operands: _Values
) -> ir.Value:
    kind = _kind(signature.args[0].dtype)
    if name == "pow":
        return _function("pow", builder, *operands)
    if name == "floordiv":
        return _function("floor", builder, builder.fdiv(*operands))
    if name in _INSTRUCTIONS:
        return getattr(builder, _INSTRUCTIONS[name][kind])(*operands)
    compare = (builder.fcmp_ordered, builder.icmp_signed, builder.icmp_unsigned)[kind]
    holds = compare((_COMPARISONS | _CHOICES)[name], *operands)
    return builder.select(holds, *operands) if name in _CHOICES else holds


def _register(function: Callable[..., object], name: str) -> None:
    extending.type_callable(function)(lambda context: partial(_binary_signature, name))
    extending.lower_builtin(function, Vector, Vector)(lambda *site: _binary(name, *site))


def _register_function(name: str) -> None:
    def typed(vector: types.Type) -> Vector | None:
        return vector if isinstance(vector, Vector) and vector.dtype == types.float64 else None

    extending.type_callable(getattr(np, name))(lambda context: typed)
    extending.lower_builtin(getattr(np, name), Vector)(
        lambda context, builder, _, operands: _function(name, builder, *operands)
    )


for _name in _FUNCTIONS:
    _register_function(_name)
for _name in _INSTRUCTIONS:
    _register(getattr(operator, f"__{_name}__"), _name)
    _register(getattr(operator, f"__i{_name}__"), _name)
for _name in _COMPARISONS:
    _register(getattr(operator, _name), _name)
for _name in _CHOICES:
    _register(getattr(np, _name), _name)


def _primitive(definition: Callable[..., _Definition]) -> Callable[..., Lanes]:
    """`definition` takes a context and its arguments' types, and says what code to generate."""
    return cast(Callable[..., Lanes], extending.intrinsic(prefer_literal=True)(definition))


def _access(
    context: CPUContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values
) -> ir.Value:
    """Load a vector, or store one."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    address = builder.gep(array.data, [arguments[1]])
    if signature.return_type != types.void:
        kind = context.get_value_type(signature.return_type)
        return builder.load(builder.bitcast(address, kind.as_pointer()), align=1)
    builder.store(arguments[2], builder.bitcast(address, arguments[2].type.as_pointer()), align=1)
    return context.get_dummy_value()


def _convert(
    context: CPUContext, builder: ir.IRBuilder, signature: Signature, arguments: _Values
) -> ir.Value:
    """Extend each lane with zeros if the result has more bits. Otherwise keep the bits."""
    result = signature.return_type
    instruction = builder.zext if _bits(result) > _bits(signature.args[0]) else builder.bitcast
    return instruction(arguments[0], context.get_value_type(result))


def _bits(vector: Vector) -> int:
    return 8 * np.dtype(vector.dtype.name).itemsize * vector.size


@_primitive
def load(
    _: object, array: types.Array, start: types.Integer, size: types.IntegerLiteral
) -> _Definition:
    """`array[start : start + size]` of a contiguous array, unchecked. `size` is a constant."""
    return Vector(array.dtype, size.literal_value)(array, types.intp, size), _access


@_primitive
def store(_: object, array: types.Array, start: types.Integer, vector: Vector) -> _Definition:
    """Write a vector to a contiguous `array[start:]`, unchecked."""
    return types.void(array, types.intp, Vector(array.dtype, vector.size)), _access


@_primitive
def full(_: object, size: types.IntegerLiteral, value: types.Number) -> _Definition:
    """`np.full`. `size` is a constant."""
    vector = Vector(types.unliteral(value), size.literal_value)
    return vector(size, vector), lambda context, builder, _, arguments: arguments[1]


@_primitive
def where(_: object, condition: Vector, yes: Vector, no: types.Type) -> _Definition:
    """`np.where`."""
    return yes(condition, yes, yes), lambda context, builder, _, values: builder.select(*values)


@_primitive
def widen(_: object, vector: Vector, dtype: types.NumberClass) -> _Definition:
    """Booleans, or integers that are not negative, as a wider type of integer."""
    return Vector(dtype.instance_type, vector.size)(vector, dtype), _convert


@_primitive
def reinterpret(_: object, vector: Vector, dtype: types.NumberClass) -> _Definition:
    """The same bits as another type, as `ndarray.view` gives them."""
    size = _bits(vector) // _bits(Vector(dtype.instance_type, 1))
    return Vector(dtype.instance_type, size)(vector, dtype), _convert


@_primitive
def count_ones(_: object, vector: Vector) -> _Definition:
    """`np.bitwise_count` of 16-bit lanes."""

    def generate(_: object, builder: ir.IRBuilder, __: object, values: _Values) -> ir.Value:
        kind = ir.FunctionType(values[0].type, [values[0].type])
        name = f"llvm.ctpop.v{vector.size}i16"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

    return vector(vector), generate


@_primitive
def trailing_zeros(_: object, word: types.Integer) -> _Definition:
    """The place of the lowest one in a single integer, which must not be zero."""
    return word(word), lambda context, builder, _, values: builder.cttz(*values, cgutils.true_bit)
