"""What the setting Roads file and the sheet Speeds ask for."""
