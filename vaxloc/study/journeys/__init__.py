"""The journeys by road that follow from a study's Roads file."""
