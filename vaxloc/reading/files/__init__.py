"""Cells out of files."""
