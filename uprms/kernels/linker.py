"""Loads machine code into this process, with llvmlite alone."""

import ctypes
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite
import llvmlite.binding as llvm

ENTRY = "uprms_kernel"
# numba's own convention: places for a result and an exception, the table of words, and a status in return.
_WORD = ctypes.POINTER(ctypes.c_int64)
_Entry = ctypes.CFUNCTYPE(ctypes.c_int32, _WORD, _WORD, ctypes.c_void_p)

_lock = threading.Lock()


@cache
def processor() -> tuple[str, str, str, str]:
    """The LLVM binding's version, the platform, the processor and its features."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvmlite.__version__, llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    _, triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    # As numba chooses for code that is loaded into a running process.
    relocation = "static" if target.name.startswith("x86") else "pic" if "ppc" in target.name else "default"
    return target.create_target_machine(name, features, 3, relocation, "jitdefault", jit=True)


def link(code: bytes) -> Callable[..., int]:
    with _lock:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        entry = _Entry(engine.get_function_address(ENTRY))
        # The engine owns the code, and is never freed: a daemon thread may run a kernel up to the exit.
        engine.detach()
        return entry
