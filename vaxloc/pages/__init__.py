"""What the report, the mail and the handouts share to make their pages."""
