"""Teams with daily routes: arrays in, verified routes out."""
