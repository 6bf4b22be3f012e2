"""How functions are compiled with Numba, and kept."""
