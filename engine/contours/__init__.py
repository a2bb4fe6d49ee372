"""Environmental contours: one module per method."""
