"""Plotly figures and maps, as the plain JSON that `figures.js` and `map/map.js` draw on a page.

Plain JSON, because building and checking `plotly.graph_objects` takes longer than a simulation.
The tests check each figure against Plotly's schema instead.

Leaflet moves and zooms a map, and its layers paint themselves on canvases. A city has too many road
sections for an object each, and a direction is moved aside by pixels, which Leaflet's lines cannot
be. The canvas reaches beyond the frame and overlays have their own, so a drag seldom paints
anything. The scripts are no modules, because report.html holds them inline. A page holds the
backdrop once, since a report has a map for each KPI.
"""
