"""Files in; checked tables, geometry and settings out, with findings.

Every reader reports to one `Findings` and goes on, so one pass shows all problems. A fault in a
feed costs a row or a trip, while one in a table is an error: a planner can mend their own table,
and not another office's feed. A map becomes the same strokes as a drawing, so one way of joining
and one set of checks serve both.

A zip is read in memory and never unpacked onto the disk, and no path or address that a file names
is opened. To bound memory, only so many findings of one code are kept, and the rest are counted.
"""
