"""Ways to improve a search: each offers it plans, proves bounds, or both, and first tests whether it applies."""
