"""The two decorators, and what happens when Python calls a kernel."""

import ctypes
from array import array
from collections.abc import Callable
from functools import cached_property, update_wrapper
from types import FunctionType
from typing import Any, Generic, ParamSpec, TypeVar, cast

from uprms.kernels.signature import Signature, results_in, signature_of, words_of

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")
Function = TypeVar("Function", bound=Callable[..., Any])


def inline(function: Function) -> Function:
    """Marks a function that only kernels call. It is compiled into each of them."""
    return function


class Kernel(Generic[Parameters, Returned]):
    """A function that Python calls as machine code. Other kernels may call it too."""

    def __init__(self, function: Callable[Parameters, Returned]) -> None:
        update_wrapper(self, function)
        self.function = cast(FunctionType, function)

    @cached_property
    def signature(self) -> Signature:
        return signature_of(self.function)

    @cached_property
    def _entry(self) -> Callable[..., int]:
        from uprms.kernels.installation import machine_code
        from uprms.kernels.linker import link

        return link(machine_code(self.function))

    def __call__(self, *arguments: Parameters.args, **none: Parameters.kwargs) -> Returned:
        return self.bind()(*arguments, **none)

    def bind(self, *leading: Any) -> Callable[..., Returned]:
        """As `functools.partial`. It lays out these arguments once, which makes many short calls cheaper."""
        parameters, results = self.signature
        known = array("q", words_of(parameters[: len(leading)], leading))

        def call(*others: Any) -> Returned:
            # Naming `leading` here keeps its arrays alive for as long as their addresses are in use.
            table = known + array("q", [*words_of(parameters[len(leading) :], others), *[0] * len(results)])
            unused = ctypes.c_int64()
            if self._entry(unused, unused, table.buffer_info()[0]):
                raise RuntimeError(f"the kernel {self.function.__qualname__} raised an exception")
            return cast(Returned, results_in(table, results))

        return call


kernel = Kernel
