"""Cells in and out of files. Knows no solver."""
