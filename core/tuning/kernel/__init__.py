"""The inner loops of tuning. They run on lists in CPython, and on arrays under numba."""
