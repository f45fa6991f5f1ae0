"""The parts of a problem, each from its table."""
