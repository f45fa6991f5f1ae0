"""Better designs with whole routes: annealing over trees, then ruin and recreate."""
