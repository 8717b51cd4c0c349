"""Reductions that leave the optimum as it is."""
