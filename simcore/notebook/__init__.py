"""How scenarios and results show themselves in a notebook, and a run's charts for Plotly."""
