"""Diffraction results (RAOs, drift coefficients and QTFs) in one form, whatever wrote them."""
