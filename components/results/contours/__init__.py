"""Contours and design sea states."""
