"""The driver that runs the methods, and the order of the objectives."""
