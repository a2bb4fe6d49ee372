"""RAOs, drift coefficients and QTFs in plain tables, read by their headings."""
