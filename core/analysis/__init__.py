"""Questions about a design: verifying, failures, comparing, and changes against today."""
