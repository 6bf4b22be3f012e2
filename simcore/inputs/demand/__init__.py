"""The tables of passengers: journeys, counts and connections. `reading.py` is the way in.

Records whose trips are the timetable's give each trip its mean over the days on which it was
counted, summed by stop, line and hour. Trips with no count are taken to be like the counted ones of
that hour. If no trip matches, the sums by stop and hour are divided by the number of days.
"""
