"""The search for designs in which a demand may take several routes."""
