"""Reads roads and their traffic, from tables or from a map."""
