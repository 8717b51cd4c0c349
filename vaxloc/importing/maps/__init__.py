"""A first plan from an OpenStreetMap extract and a population grid."""
