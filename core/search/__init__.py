"""Better designs: ruin and recreate under simulated annealing."""
