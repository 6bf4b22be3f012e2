"""Stop visits from vehicle positions and trip updates.

They become rows like a table's, so there is one cleaning and one definition of each measure. A fix
is a position that is kept, in 20 bytes. A course is here a route's path, and a run is a vehicle's
drive along one.

Vehicles are followed over courses and not over the track graph, so a run is a known sequence of
stops. It gets its trip by the stretches that courses share, and is then followed again on that
trip's course: fixes cannot tell platforms side by side apart, and the timetable can.

A call with no fix near it gets no time. A trip's first stop has only a departure, and its last only
an arrival. A bus in the trams' street is left out if it mostly turns off midway, or if its line is
not the timetable's. A feed that gives the same time for arrival and departure is read as one of
arrivals.
"""
