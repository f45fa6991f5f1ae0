"""Measured traffic: from the rows of an export to a rate for each pair and time."""
