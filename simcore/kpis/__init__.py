"""Stop visits in, KPIs out: one definition for simulated and observed operation.

Times are rounded to the millisecond first, so KPIs that are computed from stop_visits.csv come out
equal. A trip's last visit is no departure where its line also leaves from that stop id. Where one
id serves both directions, headways lie only between trams with the same next stop.

The engine meters work for each kilogram, and `accounts.py` makes a record for each trip of it. So
masses and prices stay out of the kernel, and the service stores little and can still filter. An
empty run belongs to the trip that it leads to. Sums over journeys are kept by the visit where they
first board, so every filter serves them like any other KPI.

A network's mean moves when a line or a stop leaves it, though no tram runs better. So unequal sides
are measured again on the calls that they share. A line counts as taken off a stop that keeps only a
few of its calls, as when only depot runs stay. Trip times are compared in pairs, since a line's
mean would also move with its mix of short and long trips.

Pairs of stops gain or lose only beyond chance, with the share of false ones held to one in twenty
(Benjamini and Hochberg, 1995). If the demand differs, each pair counts with the smaller of its two
numbers, corrected for the time of day, so more demand in the peak is no gain.

Curves, limits, hold-ups and long halts are blamed for what an unhindered trip takes beyond the
plan, and each kind of wait for what it costs. A start that is late only by the typical assumptions
ranks last, since it says nothing about the place.
"""
