"""The unit of every column, and the units that a problem counts in."""
