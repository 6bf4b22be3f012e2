"""Plotly figures and maps, as the plain JSON that `figures.js` and `map/map.js` draw on a page.

Plain JSON, because building and checking `plotly.graph_objects` takes longer than a simulation.
The tests check each figure against Plotly's schema instead.
"""
