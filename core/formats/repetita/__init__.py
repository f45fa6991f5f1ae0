"""REPETITA's files: a network in a .graph, and its traffic in a .demands."""
