"""The routes of the sheet Teams, laid over a plan of stations."""
