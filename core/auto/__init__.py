"""The default method: search and bound side by side, in worker processes."""
