"""The first stage: from strokes to the track graph. `joining.py` is the way in."""
