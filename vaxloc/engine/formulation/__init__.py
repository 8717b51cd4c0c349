"""The integer program in CVXPY, and its way to a solver and back."""
