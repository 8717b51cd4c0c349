"""What must hold in each table, always and for each scenario."""
