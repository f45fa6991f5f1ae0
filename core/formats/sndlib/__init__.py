"""SNDlib's networks, models and solutions."""
