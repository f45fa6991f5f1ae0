"""Lower bounds that hold for every design, on any routes."""
