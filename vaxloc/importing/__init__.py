"""Published tables, as the sheets of a new plan."""
