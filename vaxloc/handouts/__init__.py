"""Pages for those who carry a plan out, and for the public."""
