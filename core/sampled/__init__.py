"""Searching for designs whose links are sized by samples: see docs/internals/samples.md."""
