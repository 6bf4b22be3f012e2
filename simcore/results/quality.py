"""Each kind of finding: its title, what was done about it, and its criterion (thesis §3.3.2)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from simcore.findings import Finding

TO_MEND, IMPLAUSIBLE, LEFT_OUT, ASSUMED, REPAIRED = TREATMENTS = (
    *("to mend", "implausible", "left out", "assumed", "repaired"),
)
_FORM = "syntactic accuracy"  # a value is not of its kind
_SPELLING = "syntactic consistency"  # the same thing is written in different ways
_TRUTH = "semantic accuracy"  # a value is not the real one
_GAPS = "semantic completeness"  # something that exists is missing
_KEYS = "mapping consistency"  # files do not agree on what a thing is called
_NEEDS = "pragmatic completeness"  # the model needs more than the file is meant to hold
_DATE = "timeliness"
_USE = "presentation suitability"  # the format, unit or precision does not suit the model


class Kind(NamedTuple):
    """What the findings of one code have in common. The title is in a planner's words."""

    treatment: str
    criterion: str
    title: str


# An error is to be mended whatever its entry says, since some codes are warnings elsewhere.
_TITLES = {
    (TO_MEND, _FORM): {
        "distribution.bounds": "A minimum above its maximum",
        "distribution.zero_mean": "Distributions that need a mean",
        "drawing.bad_places": "Stops with a wrong number of places",
        "drawing.damaged_mark": "Stops or switches with a damaged position",
        "drawing.damaged_stroke": "Damaged strokes of track",
        "drawing.endless_block": "A block that holds itself",
        "edits.bad_edit": "Edits that cannot be read",
        "federation.bad_value": "Wrong values in the federation",
        "road.reserved_name": "Road names that are reserved",
        "settings.bad_value": "Settings with a wrong value",
        "settings.syntax": "Settings that cannot be read",
        "settings.unknown_key": "Unknown settings",
        "table.bad_value": "Cells with a wrong value",
        "table.doubled_column": "Columns that stand twice",
        "table.error_cell": "Cells that hold a spreadsheet's error",
        "table.extra_cells": "Rows with too many cells",
        "table.unclosed_quote": "Quotes that are never closed",
        "timetable.reserved_name": "Names that are reserved",
    },
    (TO_MEND, _TRUTH): {
        "drawing.source_off_track": "Entry points away from the track",
        "federation.incoherent": "Parts of the federation that do not fit",
        "passengers.too_many": "More passengers than can board",
        "road.closed": "Traffic that starts on a closed road",
        "road.not_joined": "Turns between roads that do not meet",
        "road.probabilities": "Shares of traffic that do not add up",
        "road.too_many_types": "Too many types of road vehicle",
        "routes.no_middle": "Switches with no middle branch",
        "routes.wrong_position": "Switches set away from the next stop",
        "table.contradiction": "Values that contradict each other",
        "timetable.listed_twice": "Trips that are listed twice",
        "timetable.time_order": "Trips that go back in time",
        "timetable.trip_changes": "Trips that change their line or block",
        "track.crowded": "Too many strokes in one place",
        "track.sharp_corner": "Corners too sharp to drive",
        "tracks.too_many": "Too many choices of track",
    },
    (TO_MEND, _GAPS): {
        "block.no_depot": "Vehicles with no way to or from a depot",
        "disruption.incomplete": "Disruptions that lack a value",
        "disruption.no_short_turn": "Trips that cannot turn short",
        "drawing.stop_without_id": "Stop blocks with no id",
        "gtfs.missing_file": "Files that the feed lacks",
        "road.no_way_out": "Traffic that can never leave",
        "road.unreachable": "Road journeys with no way",
        "route.no_path": "Stops with no track between them",
        "table.empty": "Empty tables",
        "table.missing_column": "Missing columns",
        "table.missing_value": "Empty cells",
        "timetable.empty": "A timetable with no trips",
    },
    (TO_MEND, _KEYS): {
        "disruption.misfit": "Disruptions that do not fit the network",
        "drawing.doubled_switch": "Switches that share an id",
        "edits.does_not_fit": "Edits that do not fit the scenario",
        "federation.unknown_name": "Unknown names in the federation",
        "gis.unknown_attribute": "Attributes that the layer lacks",
        "gtfs.several_feeds": "Several feeds in one zip",
        "road.unknown_name": "Unknown names in the road tables",
        "routes.unknown_switch": "Switches that are not in the drawing",
        "scenario.two_files": "Two files for one purpose",
        "settings.unknown_line": "Unknown lines in the settings",
        "stop_map.unknown_stop": "Unknown stops in the stop map",
        "table.unknown_stop": "Rows for unknown stops",
        "timetable.off_track": "No trip runs on the track",
        "timetable.unknown_stop": "Stops that are not in the drawing",
        "timetable.unknown_vehicle_type": "Unknown types of vehicle",
    },
    (TO_MEND, _NEEDS): {
        "drawing.no_stops": "A drawing with no stops",
        "drawing.no_track": "A drawing with no track",
        "federation.bad_fmu": "FMUs that cannot be used",
        "federation.failed": "A co-simulation that failed",
        "federation.no_extra": "FMUs that this installation cannot run",
        "gis.needs_crs": "Layers that need a coordinate system",
        "gtfs.no_routes": "No routes of the chosen types",
        "map.needs_crs": "Roads that need a coordinate system",
        "map.no_roads": "A map with no roads",
        "map.no_track": "A map with no track",
        "observed.missing_column": "Columns that the records lack",
        "observed.needs_time_zone": "Records that need a time zone",
        "observed.no_match": "Records that match no trip",
        "observed.too_few": "Too few records",
        "positions.missing_column": "Columns that the positions lack",
        "positions.needs_crs": "Positions that need a coordinate system",
        "positions.no_visits": "Positions that give no stop visit",
        "road.no_network": "Road tables with no roads",
        "scenario.missing_file": "Files that are missing",
        "scenario.not_found": "A scenario that is not there",
        "settings.no_trips": "Settings that leave no trips",
    },
    (TO_MEND, _DATE): {
        "gtfs.no_service": "No service on the day",
    },
    (TO_MEND, _USE): {
        "drawing.dwg": "A DWG file in place of DXF",
        "drawing.too_large": "A drawing that is too large",
        "drawing.unreadable": "A drawing that cannot be read",
        "gis.unreadable": "GIS files that cannot be read",
        "grid.repeats": "Grids with unclear repeats",
        "gtfs.too_large": "A feed that is too large",
        "map.unreadable": "A map that cannot be read",
        "observed.not_read": "Records that could not be read",
        "observed.unreadable": "Records that cannot be read",
        "positions.too_large": "Too many positions",
        "scenario.no_trams": "A scenario with no trams",
        "scenario.not_generated": "A model that could not be generated",
        "scenario.too_large": "A scenario that is too large",
        "scenario.unreadable": "Files that cannot be read",
        "table.too_large": "Tables that are too large",
        "workbook.too_large": "Workbooks that are too large",
    },
    (IMPLAUSIBLE, _TRUTH): {
        "timetable.too_tight": "Stretches with too little time",
        "block.in_the_way": "Vehicles that lay over in another's way",
        "block.too_far": "Too little time to reach the next trip",
        "disruption.no_trips": "Disruptions that touch no trip",
        "edits.limit_hidden": "Higher limits that an interval’s own limit hides",
        "edits.no_change": "Edits that change nothing",
        "design.unused": "New track or stops that no trip uses",
        "design.loose_end": "New track that ends just short of other track",
        "design.open_junction": "Works that leave a junction open",
        "design.one_way_stop": "Stops that a line serves in one direction only",
        "distribution.mean_clipped": "Means outside their bounds",
        "drawing.stop_off_track": "Drawn stops away from the track",
        "drawing.switch_off_track": "Switch blocks away from any switch",
        "grid.doubtful_trip": "Two trips that may be one",
        "grid.trip_order": "Trips out of order in a grid",
        "road.gridlock": "Gridlock on the roads",
        "route.off_shape": "Routes that differ from their shape",
        "route.wrong_way": "Routes that drive against the traffic",
        "settings.all_warm_up": "A warm-up as long as the timetable",
        "timetable.block_overlap": "Trips of one block that overlap",
        "timetable.overlap": "Timetables that overlap",
        "timetable.repeated_row": "Rows that repeat another",
        "timetable.too_fast": "Running times that no tram can make",
        "track.overlap": "Tracks that lie on top of each other",
    },
    (IMPLAUSIBLE, _GAPS): {
        "passengers.no_trams": "Demand at stops with no trams",
        "passengers.no_way": "Journeys that no line can make",
        "road.dead_end": "Roads that are dead ends",
        "road.no_traffic": "Roads with no traffic",
        "route.detour": "Long detours between stops",
        "route.turns_back": "Routes that turn back on the way",
        "track.gap": "Gaps in the track",
    },
    (IMPLAUSIBLE, _KEYS): {
        "drawing.doubled_stop": "Stops that share an id",
        "road.apart": "Roads that never meet the trams",
        "road.tram_light": "Lights that hold trams and not cars",
    },
    (IMPLAUSIBLE, _NEEDS): {
        "calibration.off": "Intervals where the model is far off",
        "calibration.bound": "Fitted values that reach their bound",
        "observed.leaves_early": "Records of leaving very early",
    },
    (IMPLAUSIBLE, _USE): {
        "drawing.wrong_units": "Units that look wrong",
    },
    (LEFT_OUT, _FORM): {
        "calibration.unreadable": "A calibration that cannot be read",
        "drawing.bad_clip": "Clipping boundaries that cannot be read",
        "grid.unused_column": "Columns of a grid that are not used",
        "grid.unused_labels": "Labels of a grid that are not used",
        "grid.unused_row": "Rows of a grid that are not used",
        "gtfs.bad_row": "Rows of the feed that cannot be read",
        "observed.bad_time": "Records with a time that cannot be read",
        "positions.bad_entity": "Parts of messages that cannot be read",
        "positions.bad_record": "Positions that cannot be read",
        "positions.damaged": "Damaged messages",
        "positions.other_file": "Files that hold no positions",
        "scenario.unrecognised_table": "Tables of an unknown kind",
        "table.unknown_column": "Columns that are not used",
    },
    (LEFT_OUT, _SPELLING): {
        "observed.duplicate": "Records that stand twice",
        "positions.repeated": "Repeated and stale positions",
    },
    (LEFT_OUT, _TRUTH): {
        "distribution.mean_unused": "Means that are not used",
        "gis.astray": "Features far from all others",
        "gtfs.bad_shape": "Shapes that cannot be used",
        "gtfs.time_order": "Trips of the feed that go back in time",
        "observed.out_of_order": "Records out of order",
        "observed.outlier": "Records far from the usual",
        "positions.far_prediction": "Trip updates that only predict",
        "positions.off_track": "Positions off the track",
    },
    (LEFT_OUT, _GAPS): {
        "drawing.missing_block": "Blocks with no content",
        "drawing.unnamed_stop": "Stops with no name",
        "drawing.xref": "External references that are not read",
        "gtfs.no_times": "Trips with no times",
        "gtfs.single_stop": "Trips of the feed with one stop",
        "map.incomplete": "A map that may be incomplete",
        "map.missing_nodes": "Ways with missing nodes",
        "map.roads_left_out": "Roads apart from the main network",
        "observed.missing_time": "Records that lack one of their times",
        "observed.no_call": "Records of calls that were not made or not seen",
        "observed.no_name": "Records with no trip or stop",
        "observed.no_time": "Records with no time",
        "recording.damaged": "Damaged answers of a recorded feed",
        "recording.full": "A recording that reached its size",
        "recording.gaps": "Gaps in a recording",
        "observed.partial": "Stop visits with no record",
        "positions.gaps": "Gaps in the recording",
        "positions.no_stop": "Trip updates with no stop",
        "positions.untimed": "Stop visits between positions far apart",
        "route.broken": "Places where trips cannot go on",
        "table.no_rows": "Tables with no rows",
        "timetable.no_call": "Rows with no stop and no time",
        "timetable.single_stop": "Trips with one stop",
    },
    (LEFT_OUT, _KEYS): {
        "passengers.no_connection": "Connections that no trams make",
        "passengers.unknown_stop": "Demand at stops that the network lacks",
        "drawing.unknown_block": "Blocks that the drawing does not use",
        "drawing.unknown_layer": "Layers that the drawing does not use",
        "gtfs.unknown_service": "Trips that no calendar gives a day",
        "observed.unknown_stop": "Records of unknown stops",
        "observed.unscheduled": "Records of calls not in the timetable",
        "positions.no_trip": "Runs that match no trip",
        "positions.other_updates": "Trip updates of other stops",
        "positions.other_vehicles": "Vehicles of other lines",
        "routes.switch_not_passed": "Switch positions with no effect",
        "routes.unknown_route": "Routes that no trip takes",
        "running.unknown_interval": "Running times that no trip uses",
        "scenario.outranked": "Files that another file replaces",
        "table.unknown_line": "Rows for unknown lines",
        "timetable.unmatched_stop": "Stops not found on the track",
        "tracks.no_way": "Other tracks that no trip can take",
    },
    (LEFT_OUT, _NEEDS): {
        "passengers.outranked": "Demand that is given twice",
        "passengers.outside_hours": "Journeys outside the simulated hours",
        "passengers.same_stop": "Journeys within one stop",
        "block.cannot_reverse": "Vehicles that cannot turn for their next trip",
        "block.unreachable": "Vehicles with no way to their next trip",
        "block.vehicle_too_long": "Vehicles too long for where they turn",
        "disruption.no_diversion": "Trips with no way round a disruption",
        "equipment.off_track": "Signals, lights or depots away from the track",
        "federation.time_limit": "A co-simulation that ran out of time",
        "road.demand_left_out": "Assumed road journeys with no way",
        "timetable.cut_summary": "Trips and calls that are served",
        "timetable.stops_off_track": "Stops far from any track",
        "timetable.trip_cut": "Trips that are cut short",
        "timetable.trip_left_out": "Trips that do not run",
        "design.trips_dropped": "Trips that an edit leaves with under two stops",
    },
    (LEFT_OUT, _USE): {
        "drawing.clipped": "Parts of blocks that are clipped away",
        "drawing.hidden_layer": "Layers that are frozen or off",
        "drawing.invisible": "Invisible objects",
        "drawing.not_track": "Strokes that are not track",
        "drawing.proxy": "Objects that only their CAD program reads",
        "gis.not_in_use": "Lines of track that are not in use",
        "gis.unused_layer": "GIS layers that are not used",
        "gtfs.far_lines": "Lines outside the area of the track",
        "gtfs.other_line": "Lines that keep off the track",
        "gtfs.other_routes": "Routes that are not trams",
        "map.not_in_use": "Ways that are not in use",
        "scenario.unused_file": "Files that are not used",
        "scenario.unused_sheet": "Sheets that are not used",
        "track.symbols": "Circles taken for symbols",
        "workbook.password": "Workbooks with a password",
        "workbook.unreadable": "Workbooks that cannot be read",
    },
    (ASSUMED, _SPELLING): {
        "timetable.letter_case": "Names that differ only in their case",
    },
    (ASSUMED, _GAPS): {
        "grid.line_assumed": "Grids with no line named",
        "timetable.line_assumed": "Trips with no line",
        "track.gap_bridged": "Gaps that assumed track leads over",
        "track.assumed": "Track that the map lacks",
    },
    (ASSUMED, _KEYS): {
        "passengers.ambiguous_stop": "Demand at a name that several stops have",
        "gis.stops": "Layers read as stops",
        "gis.track": "Layers read as track",
        "gtfs.same_name": "Lines that share a name",
        "scenario.recognised": "What each file is read as",
        "timetable.shared_stop_ids": "Stop ids that both directions share",
        "timetable.changed": "Trips that replace the feed’s",
        "timetable.stops_by_name": "Stops matched by name",
        "timetable.trips_renamed": "Trips that share a name",
    },
    (ASSUMED, _NEEDS): {
        "assumed.passengers": "Journeys that are assumed from one number",
        "passengers.capacity": "Vehicles with the usual places for their length",
        "assumed.drivers": "Drivers that differ",
        "assumed.halting": "Typical halting times",
        "assumed.hold_ups": "Hold-ups, from the published running times",
        "assumed.late_starts": "Typical late starts",
        "assumed.leeway": "Stops where trams do not wait for the clock",
        "assumed.lights": "Typical traffic lights",
        "assumed.no_lights": "No traffic lights on the map",
        "assumed.peaks": "The peak and the quiet hours",
        "assumed.places": "Halting places, from the platforms",
        "assumed.plain": "No typical assumptions",
        "assumed.saved": "Typical assumptions, saved as tables",
        "assumed.whole_minutes": "Times in whole minutes",
        "block.type_changes": "Blocks that change their type of vehicle",
        "calibration.earlier_timetable": "A fit to an earlier timetable",
        "calibration.aimed": "Running times moved to match punctuality",
        "calibration.holding": "How drivers hold, by the records",
        "calibration.lights": "Fitted green times",
        "calibration.no_halts": "Halts that the records do not show",
        "calibration.places": "Stops that hold more trams, by the records",
        "calibration.few_observations": "Intervals with few observed times",
        "drawing.texts_as_stops": "Texts taken for stops",
        "gtfs.assumed_times": "Clock times made from headways",
        "gtfs.blank_times": "Blank times that are filled in",
        "gtfs.driving_side": "The side that trams keep to",
        "gtfs.no_halt": "Stops passed without a halt",
        "gtfs.no_trams": "Other vehicles run as trams",
        "map.car_parks": "How the car parks are used",
        "map.levels": "Railways taken to pass under the track",
        "map.railway_used": "Trams that go on over a railway",
        "map.road_demand": "The amount of road traffic",
        "map.road_lights": "The timings of the traffic lights",
        "map.roads": "Speeds and lanes of the roads",
        "map.roads_alone": "Roads that run without trams",
        "map.speeds": "Track with no speed limit on the map",
        "road.hours": "The hours of the road traffic",
        "timetable.no_timing_points": "A timetable with no timing points",
        "track.double_lines": "One line laid as two tracks",
        "track.from_shapes": "Track laid from the feed's shapes",
        "track.single": "Stretches taken as single track",
        "design.retimed": "Trips with new times from the model",
        "design.new_line": "New lines, timed by the model",
        "design.no_turn": "New termini with no place to turn",
        "design.blocks": "Blocks that are put together anew",
        "design.single_track": "Works with temporary crossovers",
    },
    (ASSUMED, _DATE): {
        "gtfs.day": "The service day",
    },
    (ASSUMED, _USE): {
        "drawing.judged_units": "Units other than the drawing states",
        "drawing.track_by_colour": "Layers taken for track by their colour",
        "drawing.true_colour": "True colours read as track",
        "drawing.units": "The drawing's units",
        "gis.assumed_crs": "The coordinate system of a layer",
        "grid.gap": "Grids that go on after a gap",
        "grid.read_backwards": "Grids that are read backwards",
        "map.coordinates": "The coordinate system",
        "table.time_notation": "How the times are read",
        "table.times_rounded": "Times that are rounded",
        "workbook.old_format": "Workbooks in an old format",
    },
    (REPAIRED, _FORM): {
        "drawing.recovered": "A damaged drawing",
        "gtfs.times_mended": "Times of the feed that are mended",
        "table.repeated_header": "Rows that repeat the header",
    },
    (REPAIRED, _SPELLING): {
        "drawing.encoding": "The drawing's code page",
        "file.encoding": "Files that are not in UTF-8",
        "gtfs.midnight": "Trips of the feed that run past midnight",
        "table.id_restored": "Ids that a spreadsheet had changed",
        "timetable.midnight": "Trips that run past midnight",
    },
    (REPAIRED, _TRUTH): {
        "gis.shared_track": "Lines on top of each other, read as one track",
        "gtfs.doubled_trips": "Trips that repeat others",
        "map.blocked_pair": "Pairs of tracks that are one-way alike",
        "map.one_way_ignored": "One-way tags that are ignored",
        "timetable.stop_moved": "Stops moved onto the track",
        "track.doubled": "Doubled strokes read as one track",
        "track.overshoot": "Strokes that run past their joint",
        "track.specks": "Specks of track",
    },
    (REPAIRED, _GAPS): {
        "design.mended": "Missing track that an edit has drawn",
        "map.gap_closed": "Gaps in the map that are closed",
        "observed.by_arrival": "Records that are judged by arrival",
        "observed.joined": "Records that make one visit together",
        "positions.predicted": "Times that are the last prediction",
        "positions.read": "Positions and trip updates that were read",
        "positions.visits": "Stop visits worked out from positions",
        "timetable.filled_down": "Rows taken for the trip above",
    },
    (REPAIRED, _KEYS): {
        "observed.matched_by_time": "Observed trips matched by their times",
        "positions.matched_by_time": "Runs matched to trips by their times",
    },
    (REPAIRED, _DATE): {
        "observed.date_order": "Dates that could mean two days",
        "observed.time_zone": "The time zone of the records",
    },
}
KINDS = {
    code: Kind(*place, title) for place, titles in _TITLES.items() for code, title in titles.items()
}


@dataclass(frozen=True)
class Section:
    treatment: str
    findings: list[Finding]

    @property
    def criteria(self) -> dict[str, int]:
        return dict(Counter(kind_of(finding).criterion for finding in self.findings).most_common())


def quality_report(findings: Iterable[Finding]) -> list[Section]:
    """The sections that have findings, the most pressing first."""
    sections = {treatment: Section(treatment, []) for treatment in TREATMENTS}
    for finding in findings:
        sections[kind_of(finding).treatment].findings.append(finding)
    return [section for section in sections.values() if section.findings]


def kind_of(finding: Finding) -> Kind:
    """A stored version may hold a code that is no longer given. Its words make the title."""
    topic, _, what = finding.code.replace("_", " ").partition(".")
    kind = KINDS.get(finding.code) or Kind(ASSUMED, _USE, f"{topic.capitalize()}: {what}")
    return kind._replace(treatment=TO_MEND) if finding.severity == "error" else kind
