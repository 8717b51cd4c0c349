"""The setting Roads file: what it asks for, and the journeys that follow."""
