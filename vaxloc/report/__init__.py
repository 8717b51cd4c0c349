"""Results as charts, HTML and mail."""
