"""Carries out the edits of track, stops and lines, on the network as its base has laid it."""
