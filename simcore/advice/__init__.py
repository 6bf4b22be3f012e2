"""Running times and layovers that a timetable can keep."""
