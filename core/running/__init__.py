"""What every method needs while it runs: its record, and worker processes."""
