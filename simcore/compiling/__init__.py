"""How functions are compiled with Numba, and kept.

The compile cache is keyed on a hash of the engine's sources, since Numba notices changes only in an
entry point's own file. Each entry point is compiled under a file lock, or workers that start
together would all compile on the same cores.

Kernels allocate nothing and run without reference counts, which cost more than the work. Python
adds space when a kernel asks. The outermost kernels are merged before compiling, since Numba
compiles everything below a function again for each function above it.
"""
