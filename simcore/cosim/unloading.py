"""Lets a Python host exit cleanly after it has run an FMU that PythonFMU built.

On Linux, PythonFMU 0.7's library often stays loaded until the process exits. It then releases its
state twice: as a static object, and in `finalizePythonInterpreter`. The second writes to freed
memory, so the host may abort. Called earlier, that function leaves nothing for either to release.
"""

import _ctypes
import atexit
import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path


def release_at_exit(fmu: Path) -> None:
    """`fmu` is the unpacked folder, which the host may delete before it exits."""
    # With no command line, the library may have started Python itself, and must end it itself.
    if sys.platform == "linux" and sys.orig_argv:
        for file in fmu.glob("binaries/linux64/*.so"):
            with suppress(OSError):
                # The loader now knows it by this name. To keep it open would keep every copy.
                _ctypes.dlclose(_if_loaded(file)._handle)
                atexit.register(_release, file)


def _release(file: Path) -> None:
    with suppress(OSError, AttributeError):
        _if_loaded(file).finalizePythonInterpreter()


def _if_loaded(file: Path) -> ctypes.CDLL:
    return ctypes.CDLL(str(file), os.RTLD_NOLOAD)
