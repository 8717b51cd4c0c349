"""Numbers as planners write them: marks, units and degrees."""
