"""From settings as they were typed to the scenarios to solve."""
