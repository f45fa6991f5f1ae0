"""Lower bounds that hold for every design, on any routes. See docs/internals/bound.md."""
