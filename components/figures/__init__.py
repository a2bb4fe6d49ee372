"""Figure builders: results in, Plotly figures out."""
