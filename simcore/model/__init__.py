"""Network and timetable in; the flat, read-only arrays that the engine runs out."""
