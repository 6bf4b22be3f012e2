"""Carries out the edits of track, stops and lines, on the network as its base has laid it.

Edits change the laid network and not the drawing, because the planner points at what the map shows,
assumed and doubled track included. Routed afresh, a feed would keep to its shapes, fill in removed
track, and move routes that nobody touched. Track is added, then trips are moved, and then track is
lifted, so the old way and the new lie on one track when they are timed.

A `Layout` is a network with its trips while edits change it, and a trace is the berths and legs of
one pattern there. An alignment is new track as a planner gives it. Its point is the corner, and its
switch lies before that, as far as the curve needs.

Trips take new track wherever it shortens the way between two of their stops. A new line prefers
track that others drive in its direction, and cannot turn back partway. A reroute changes the
direction that is most like its stops, and mirrors that on the way back.

Blocks are mended once after a run of edits, so an edit and its undoing cost no vehicle. Each list
of edits is cached by the list before it, and a check plans no conflicts and no model, so the Design
page pays only for the newest edit. A run of `retime` and `blocks` edits is cached as one, since an
optimised timetable has hundreds.
"""
