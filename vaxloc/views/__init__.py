"""What readers are told of results, built once for Summary, the report, the mail and the terminal."""
