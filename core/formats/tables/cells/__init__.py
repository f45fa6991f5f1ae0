"""What one cell or heading says: numbers, units, positions, bands and times."""
