"""A plan as tables, figures of merit and plain words."""
