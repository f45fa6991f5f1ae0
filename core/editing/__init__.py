"""Changes to a problem, each of which gives a new one."""
