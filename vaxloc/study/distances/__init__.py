"""The planner's own distances, from a sheet or from a file."""
