"""The calendar of a campaign: arrays in, verified doses by week out."""
