"""Solves a study's scenarios side by side: in this process, in several, or on a Dask cluster."""

from vaxloc.running.schedule import run_study

__all__ = ["run_study"]
