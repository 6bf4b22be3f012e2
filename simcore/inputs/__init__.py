"""Files in; checked tables, geometry and settings out, with findings."""
