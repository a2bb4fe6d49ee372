"""Spectra, response models and what follows from them."""
