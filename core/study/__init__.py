"""Studies: a grid of problems and settings, run here or on a cluster."""
