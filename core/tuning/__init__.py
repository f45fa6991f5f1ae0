"""Choosing metrics for the circuits that there are, so that the fullest link is least full."""
