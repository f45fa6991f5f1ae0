"""The 1990 method: candidate routes, Lagrangian relaxation and a subgradient loop."""
