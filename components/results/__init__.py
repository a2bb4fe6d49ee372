"""A folder for each topic, with its answer, tables, figures and chapter of the report."""
