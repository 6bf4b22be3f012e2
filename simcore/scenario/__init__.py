"""Takes a scenario through its stages, and makes its variants.

Each stage is rebuilt only by a change of what `stage_inputs.py` hands it:

- track: the drawn strokes and switches;
- routes: stops, patterns, numbers of trips, vehicle lengths, limits and `network` settings;
- design: the edits from the first of design on, and skipped without one;
- operations: times, blocks, layovers, signals, lights, disruptions and roads;
- model: any change;
- passengers: trips, stops, walks and disruptions, and skipped without demand.

Digests of the arguments decide that. An edit's `stage` is only tested, so a wrong one never gives a
stale result. The day's plan is kept only in memory and the model not at all, since both are built
about as fast as they could be written. A scenario that is loaded from files is also kept whole, and
so is what a run derives from it (`deriving.py`).

A variant is its base's files with a change, so what `save` writes cannot differ from what ran.
`inputs.timetable` has the trips that are asked for, and is never written to. Those that run are in
`scenario.day.timetable`. Trials of calibration and advice keep the network and only plan the day
again (`Scenario.replanned`), since their days must have the same visits.

A new timetable takes in the `shift`, `frequency`, `retime` and `blocks` edits. With a feed or a map
it goes into variant_trips.csv, since the published trips remain the evidence for the track. Typical
assumptions become tables first, or made anew they would take up whatever has changed.
"""
