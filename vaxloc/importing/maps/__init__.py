"""A first plan from an OpenStreetMap extract, a population grid, or areas with such a grid."""
