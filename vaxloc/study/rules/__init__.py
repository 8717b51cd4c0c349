"""What format 2 adds: rules for single regions, stations and areas, the turnout, and the plan in force."""
