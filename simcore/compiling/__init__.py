"""How functions are compiled with Numba, and kept. `kernels.py` is the way in.

Numba turns an entry point and its kernels into LLVM's form (`compiler.py`). That is optimised as
one module, and its machine code is kept under a digest of the kernels' instructions and constants.
Later processes load it without Numba (`machine_code.py`). Each entry point is compiled under a file
lock, or workers that start together would all compile on the same cores.

Kernels allocate nothing, and Python adds space when one asks. They name each other directly, never
through a module. Nothing checks their indices, and a table of records cannot be counted from its
end. With NUMBA_BOUNDSCHECK=1 a wrong index raises an error.
"""
