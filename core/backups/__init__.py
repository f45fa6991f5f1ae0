"""Designs with backups: sketch the network as a whole, route it, and then polish the routes."""
