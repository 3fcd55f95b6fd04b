"""Functions from results to Plotly figures and HTML tables. Internal."""
