"""One scenario from tables to a result: the bridge between the planner's words and the engine's arrays."""
