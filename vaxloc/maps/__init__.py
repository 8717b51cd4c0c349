"""Maps of plans: what they show, and how they are drawn."""
