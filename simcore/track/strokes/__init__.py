"""Tidies the strokes of a drawing, so that those which are meant to join do."""
