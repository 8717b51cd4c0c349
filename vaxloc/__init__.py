"""Plan a vaccination campaign: which stations open, how many physicians each needs, and who goes where."""
