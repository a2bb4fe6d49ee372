"""Extremes of one variable: block maxima, peaks over threshold, seasons and directions."""
