"""What a change of metrics costs. One source, for lists in CPython and for arrays under numba.

It keeps to what numba compiles, and allocates no arrays. `entry` has what the search calls.
"""
