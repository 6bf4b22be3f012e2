"""Machine code for this processor: made from LLVM's form of a function, and loaded to be called."""

import ctypes
import json
import platform
import re
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import llvmlite.binding as llvm

_ENTRY = "railcast_entry"
_DEFINITION = re.compile(r'^(define [^@\n]*@"?([^"(]+)"?\(.*\)[^#\n]*)#\d+', re.MULTILINE)
# Numba's convention: the result and any exception by address, then the arguments.
_Function = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)

_engines: list[Any] = []  # each owns its code


@cache
def processor() -> str:
    return f"{llvm.get_process_triple()} {llvm.get_host_cpu_name()} {_features()}"


def assembled(module_text: str, entry: str, subroutines: set[str]) -> bytes:
    """A line that lists the outside functions which the code calls, and then an object file.

    The module is optimised as a whole, with all but the subroutines inlined.
    """
    module = llvm.parse_assembly(_with_inlining(module_text, subroutines))
    for part in (*module.functions, *module.global_variables):
        if not (part.is_declaration or part.name.startswith("llvm.") or part.name == entry):
            part.linkage = "internal"
    module.get_function(entry).name = _ENTRY
    machine = _machine()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    builder.getModulePassManager().run(module, builder)
    outside = [each.name for each in module.functions if each.is_declaration]
    needed = [name for name in outside if not name.startswith("llvm.")]
    return json.dumps(needed).encode() + b"\n" + bytes(machine.emit_object(module))


def loaded(code: bytes) -> Callable[[int], int]:
    """The function that `assembled` made. It takes the address of its arguments."""
    needed, _, object_file = code.partition(b"\n")
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    if platform.system() == "Windows" or not all(map(llvm.address_of_symbol, json.loads(needed))):
        # Numba supplies what the system's C library does not.
        import_module("numba.core.registry").cpu_target.target_context.refresh()
    engine.add_object_file(llvm.ObjectFileRef.from_data(object_file))
    engine.finalize_object()
    _engines.append(engine)
    function = _Function(engine.get_function_address(_ENTRY))

    def call(arguments: int) -> int:
        result, exception = ctypes.c_int64(), ctypes.c_void_p()
        if function(ctypes.byref(result), ctypes.byref(exception), arguments):
            raise RuntimeError("compiled code has raised an exception")
        return result.value

    return call


def _with_inlining(module_text: str, subroutines: set[str]) -> str:
    """In place of each function's attributes, which kept Numba from optimising it.

    It is done on the text, since older versions of llvmlite misplace an added attribute.
    """
    return _DEFINITION.sub(
        lambda found: found[1] + ("noinline" if found[2] in subroutines else "alwaysinline"),
        module_text,
    )


def _features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell on every system
        return ""


def _machine() -> Any:
    """Set up as Numba's own is. An engine takes over the one that it is given."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=_features(),
        opt=3,
        reloc="static" if target.name.startswith("x86") else "default",
        jit=True,
    )
