"""Wave spectra, and the distribution of each response within a sea state."""
