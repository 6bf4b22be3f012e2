"""Routes a feed, whose stops are positions and whose trips the track may not carry."""
