"""Lower bounds that hold for every design, on any routes. docs/bound.md has the method."""
