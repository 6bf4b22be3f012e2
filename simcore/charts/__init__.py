"""Plotly figures, as the plain JSON that plotly.js draws. `figures.js` draws them on a page.

Plain JSON, because building and checking `plotly.graph_objects` takes longer than a simulation.
The tests check each figure against Plotly's schema instead.
"""
