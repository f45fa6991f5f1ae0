"""The search for links and metrics, where routers send traffic along shortest paths."""
