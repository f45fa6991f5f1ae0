"""Sketches of networks whose traffic goes to a few sites: chains with two homes each."""
