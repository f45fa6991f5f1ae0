"""Annealing chains. This one source runs on lists in CPython and on arrays under numba.

It keeps to what numba compiles and allocates nothing. `entry` has what the sketch calls.
"""
