"""GTFS feeds.

Files are read in blocks, and only the rows of lines that may run are kept, so a national feed fits
into memory. A fault costs only its row, trip or shape. A missing file or column, a damaged zip and
a day with no trips are errors.

A time that steps back a little is moved up, and one that steps back far costs the trip. Of two
trips with the same line, stations and times, that of the longer block runs. Where periods of
frequencies.txt overlap, the shortest headway holds. A station gives its platforms a position and a
name where they lack one, and its id in a table holds for them all.
"""
