"""Arrays in, verified plan out. Knows no sheets and no HTML."""
