"""Track and stops from GeoJSON, shapefiles and GeoPackages.

Layers that are named like buses, roads, rivers or plans are left out. If some of the rest are named
like track or like stops, only those count. Points that share a name are one stop's platforms, and a
stop's only point serves both tracks. A GeoPackage's views are not read, and curves become chords.

Each layer may have its own coordinate system. Results are in `network.crs`, or else in the track's
own system if that counts in true metres, or else in its UTM zone.
"""
