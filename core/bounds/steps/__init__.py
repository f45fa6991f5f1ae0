"""Steps that raise the dual, on the few levels of links that matter.

Nothing here is trusted. It works in single precision on a smoothed dual, and only proposes
multipliers for `dual.py` to certify.
"""
