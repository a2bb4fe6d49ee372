"""A report, and its forms: one HTML file, a workbook, and the files of a zip."""
