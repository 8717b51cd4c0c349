"""What a planner declares: the schema, typed tables and scenarios, and input problems."""
