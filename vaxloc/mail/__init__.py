"""The mail with the results, and sending it."""
