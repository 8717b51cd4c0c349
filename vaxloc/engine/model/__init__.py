"""What a problem and a plan are, and the check that every plan passes."""
