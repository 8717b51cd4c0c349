"""What a run came to, as facts: tables, figures, costs and findings."""
