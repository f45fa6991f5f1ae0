"""Results for people and their tools: pages, order lists and maps."""
