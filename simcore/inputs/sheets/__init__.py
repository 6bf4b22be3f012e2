"""Reads rows and cells of text, as people and spreadsheets write them."""
