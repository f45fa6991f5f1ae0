"""Sample problems, shipped with the package."""
