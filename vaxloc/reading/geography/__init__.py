"""Shapes and map coordinates, as points in degrees."""
