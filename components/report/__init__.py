"""A report, and its two forms: one HTML file and a workbook."""
