"""Methods that find plans."""
