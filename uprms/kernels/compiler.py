"""Turns a kernel into an object file that needs nothing of numba."""

from functools import cache
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import cgutils
from numba.extending import intrinsic

from uprms.kernels.fingerprint import names_used
from uprms.kernels.linker import ENTRY, target_machine
from uprms.kernels.signature import signature_of
from uprms.kernels.unpacking import WORD, numba_type, place, unpack, words_in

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
    arguments = numba.types.Tuple([numba_type(layout) for layout in parameters])

    def read(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        # No array can overlap a copy of our own, so its words may stay in registers.
        size = sum(map(words_in, parameters))
        table = cgutils.alloca_once(builder, WORD, size=size + 1)
        for number in range(size):
            builder.store(builder.load(place(builder, given[0], number)), place(builder, table, number))
        values = [unpack(context, builder, table, parameters, number) for number in range(len(parameters))]
        return context.make_tuple(builder, arguments, values)

    def write(context: Any, builder: Any, signature: Any, given: Any) -> None:
        (table, returned), kind = given, signature.args[1]
        values = cgutils.unpack_tuple(builder, returned) if len(results) > 1 else [returned]
        kinds = kind if len(results) > 1 else [kind]
        for number, (result, value, was) in enumerate(zip(results, values, kinds, strict=False)):
            word = context.cast(builder, value, was, numba.float64 if result is float else numba.int64)
            builder.store(builder.bitcast(word, WORD), place(builder, table, number))

    kernel = _jitted(function)
    load = intrinsic(lambda _, table: (arguments(table), read))
    store = intrinsic(lambda _, table, returned: (numba.void(table, returned), write))

    def entry(table: Any) -> None:
        store(table, kernel(*load(table)))

    return entry
