"""What a load on a link costs: offers, step prices and the built-in tariffs."""
