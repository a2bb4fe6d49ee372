"""Readers of diffraction results: RAOs, drift coefficients and QTFs."""
