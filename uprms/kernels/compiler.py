"""Turns a kernel into an object file that needs nothing of numba. This is the only module that imports it."""

from collections.abc import Iterator
from functools import cache
from itertools import accumulate, count
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from uprms.kernels.arrays import Array
from uprms.kernels.fingerprint import names_used
from uprms.kernels.linker import ENTRY, target_machine
from uprms.kernels.signature import Group, Layout, signature_of

_WORD = ir.IntType(64)
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
# What any process has. An unknown symbol would end the process that loads the code.
_C_LIBRARY = {"memcpy", "memmove", "memset", "log", "log2", "exp", "exp2", "pow", "sqrt", "floor", "ceil"}


def compile_kernel(function: FunctionType) -> bytes:
    entry = numba.njit(numba.void(numba.types.CPointer(numba.int64)), **_OPTIONS)(_entry(function))
    (compiled,) = entry.overloads.values()
    module = llvm.parse_assembly(compiled.library.get_llvm_str())
    for part in (*module.functions, *module.global_variables):
        if part.name == compiled.fndesc.mangled_name:
            part.name = ENTRY
        elif not part.is_declaration:
            part.linkage = "internal"
    machine = target_machine()
    tuning = llvm.create_pipeline_tuning_options(3)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    needed = {part.name for part in (*module.functions, *module.global_variables) if part.is_declaration}
    if foreign := {name for name in needed - _C_LIBRARY if not name.startswith("llvm.")}:
        raise TypeError(f"the kernel {function.__qualname__} needs numba at run time: {sorted(foreign)}")
    code: bytes = machine.emit_object(module)
    return code


@cache
def _jitted(function: FunctionType) -> Any:
    """A copy for numba, which calls such copies in place of the functions that the original calls."""
    names = {
        name: _jitted(value) if isinstance(value, FunctionType) else value
        for name, value in names_used(function).items()
    }
    names["__name__"] = function.__module__
    copy = FunctionType(function.__code__, names, argdefs=function.__defaults__)
    return numba.njit(forceinline=True, **_OPTIONS)(copy)


def _entry(function: FunctionType) -> Any:
    """A function of the table of words, which unpacks the arguments and writes back the results."""
    parameters, results = signature_of(function)
    arguments = numba.types.Tuple([_numba_type(layout) for layout in parameters])

    def read(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        words = (builder.load(_place(builder, given[0], number)) for number in count())
        return _unpack(context, builder, arguments, words)

    def write(context: Any, builder: Any, signature: Any, given: Any) -> None:
        (table, returned), kind = given, signature.args[1]
        values = cgutils.unpack_tuple(builder, returned) if len(results) > 1 else [returned]
        kinds = kind if len(results) > 1 else [kind]
        for number, (result, value, was) in enumerate(zip(results, values, kinds, strict=False)):
            word = context.cast(builder, value, was, numba.float64 if result is float else numba.int64)
            builder.store(builder.bitcast(word, _WORD), _place(builder, table, number))

    kernel = _jitted(function)
    load = intrinsic(lambda _, table: (arguments(table), read))
    store = intrinsic(lambda _, table, returned: (numba.void(table, returned), write))

    def entry(table: Any) -> None:
        store(table, kernel(*load(table)))

    return entry


def _place(builder: Any, table: Any, number: int) -> Any:
    return builder.gep(table, [_WORD(number)])


def _numba_type(layout: Layout) -> Any:
    if isinstance(layout, Array):
        return numba.types.Array(numba.from_dtype(layout.dtype), layout.dimensions, "C")
    if isinstance(layout, Group):
        return numba.types.BaseTuple.from_types([_numba_type(field) for field in layout.fields], layout.kind)
    return {int: numba.int64, bool: numba.boolean, float: numba.float64}[layout]


def _unpack(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    if isinstance(kind, numba.types.BaseTuple):
        return context.make_tuple(builder, kind, [_unpack(context, builder, field, words) for field in kind])
    if kind == numba.float64:
        return builder.bitcast(next(words), context.get_value_type(kind))
    if not isinstance(kind, numba.types.Array):
        return context.cast(builder, next(words), numba.int64, kind)
    array = context.make_array(kind)(context, builder)
    data, shape = builder.inttoptr(next(words), array.data.type), [next(words) for _ in range(kind.ndim)]
    item = _WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    strides = [*accumulate(reversed(shape[1:]), builder.mul, initial=item)][::-1]
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=item, meminfo=None)
    return array._getvalue()
