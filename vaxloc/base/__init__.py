"""The ground floor: errors, arrays and files. It knows nothing of plans."""
