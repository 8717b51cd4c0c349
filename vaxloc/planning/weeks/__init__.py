"""Lays a calendar over a scenario's plan."""
