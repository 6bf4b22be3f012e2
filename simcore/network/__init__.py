"""Geometry in; the track graph, its junctions, its stops and the path of each route out."""
