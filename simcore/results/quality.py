"""The data quality report: findings by what was done, and by the criteria of thesis §3.3.2."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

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

# An error is to be mended whatever its entry says, since some codes are warnings elsewhere.
_CODES = {
    (REPAIRED, _DATE): "observed.time_zone",
    (REPAIRED, _KEYS): "observed.matched_by_time",
    (LEFT_OUT, _SPELLING): "observed.duplicate",
    (IMPLAUSIBLE, _NEEDS): "observed.leaves_early calibration.bound",
    (REPAIRED, _FORM): "gtfs.times_mended table.repeated_header drawing.recovered",
    (REPAIRED, _SPELLING): """file.encoding timetable.midnight gtfs.midnight table.id_restored
        drawing.encoding""",
    (REPAIRED, _TRUTH): "track.specks track.doubled track.overshoot",
    (REPAIRED, _GAPS): "map.gap_closed timetable.filled_down",
    (ASSUMED, _SPELLING): "timetable.letter_case",
    (ASSUMED, _GAPS): "timetable.line_assumed grid.line_assumed",
    (ASSUMED, _KEYS): """timetable.stops_by_name scenario.recognised timetable.shared_stop_ids
        timetable.trips_renamed""",
    (ASSUMED, _NEEDS): """calibration.few_observations track.double_lines
        road.hours map.roads map.road_lights map.road_demand map.car_parks map.roads_alone
        map.speeds map.levels gtfs.blank_times gtfs.driving_side gtfs.no_trams
        block.type_changes timetable.no_timing_points drawing.texts_as_stops""",
    (ASSUMED, _DATE): "gtfs.day",
    (ASSUMED, _USE): """drawing.units map.coordinates map.several_tracks table.time_notation
        table.times_rounded grid.gap grid.read_backwards workbook.old_format drawing.judged_units
        drawing.true_colour""",
    (LEFT_OUT, _FORM): """observed.bad_time calibration.unreadable
        gtfs.bad_row table.unknown_column scenario.unrecognised_table
        grid.unused_row grid.unused_column grid.unused_labels""",
    (LEFT_OUT, _TRUTH): """gtfs.time_order distribution.mean_unused observed.out_of_order
        observed.outlier""",
    (LEFT_OUT, _GAPS): """observed.no_name observed.no_time observed.missing_time
        gtfs.single_stop gtfs.no_times timetable.single_stop map.missing_nodes
        map.incomplete table.no_rows route.broken timetable.no_call drawing.missing_block
        drawing.xref drawing.unnamed_stop map.roads_left_out""",
    (LEFT_OUT, _KEYS): """observed.unknown_stop tracks.no_way observed.unscheduled
        timetable.unmatched_stop table.unknown_line routes.unknown_route
        routes.switch_not_passed running.unknown_interval drawing.unknown_layer scenario.outranked
        drawing.unknown_block""",
    (LEFT_OUT, _NEEDS): """timetable.trip_cut timetable.trip_left_out timetable.stops_off_track
        timetable.cut_summary block.unreachable block.cannot_reverse
        block.vehicle_too_long disruption.no_diversion equipment.off_track""",
    (LEFT_OUT, _USE): """drawing.not_track scenario.unused_file gtfs.other_routes gtfs.other_line
        scenario.unused_sheet workbook.unreadable workbook.password drawing.hidden_layer
        drawing.invisible drawing.proxy track.symbols""",
    (IMPLAUSIBLE, _TRUTH): """timetable.too_fast timetable.block_overlap timetable.repeated_row
        track.overlap drawing.stop_off_track drawing.switch_off_track distribution.mean_clipped
        settings.all_warm_up block.too_far block.in_the_way disruption.no_trips
        timetable.overlap grid.trip_order
        grid.doubtful_trip road.gridlock""",
    (IMPLAUSIBLE, _GAPS): "route.detour track.gap route.turns_back road.dead_end road.no_traffic",
    (IMPLAUSIBLE, _KEYS): "drawing.doubled_stop road.apart road.tram_light",
    (IMPLAUSIBLE, _USE): "drawing.wrong_units",
    (TO_MEND, _FORM): """table.bad_value table.extra_cells table.unclosed_quote table.doubled_column
        settings.syntax settings.bad_value settings.unknown_key edits.bad_edit federation.bad_value
        drawing.bad_places
        timetable.reserved_name distribution.bounds distribution.zero_mean table.error_cell
        drawing.damaged_stroke drawing.damaged_mark drawing.endless_block road.reserved_name""",
    (TO_MEND, _TRUTH): """timetable.time_order timetable.trip_changes table.contradiction
        track.sharp_corner routes.wrong_position routes.no_middle drawing.source_off_track
        timetable.listed_twice passengers.too_many tracks.too_many
        federation.incoherent road.probabilities road.not_joined road.closed road.too_many_types""",
    (TO_MEND, _GAPS): """table.missing_value table.missing_column table.empty timetable.empty
        route.no_path drawing.stop_without_id gtfs.missing_file disruption.incomplete
        disruption.no_short_turn block.no_depot road.unreachable road.no_way_out""",
    (TO_MEND, _KEYS): """timetable.unknown_stop timetable.unknown_vehicle_type table.unknown_stop
        stop_map.unknown_stop routes.unknown_switch drawing.doubled_switch settings.unknown_line
        edits.does_not_fit timetable.off_track scenario.two_files gtfs.several_feeds
        disruption.misfit road.unknown_name federation.unknown_name""",
    (
        TO_MEND,
        _NEEDS,
    ): """federation.bad_fmu observed.too_few observed.no_match observed.missing_column
        scenario.missing_file scenario.not_found drawing.no_track map.no_track
        gtfs.no_routes settings.no_trips map.no_roads map.needs_crs road.no_network""",
    (TO_MEND, _DATE): "gtfs.no_service",
    (TO_MEND, _USE): """observed.unreadable
        scenario.unreadable scenario.too_large scenario.not_generated scenario.no_trams
        drawing.unreadable map.unreadable gtfs.too_large table.too_large workbook.too_large
        grid.repeats drawing.dwg drawing.too_large""",
}
KINDS = {code: kind for kind, codes in _CODES.items() for code in codes.split()}


@dataclass(frozen=True)
class Section:
    treatment: str
    findings: list[Finding]

    @property
    def criteria(self) -> dict[str, int]:
        return dict(Counter(criterion_of(finding) for finding in self.findings).most_common())


def quality_report(findings: Iterable[Finding]) -> list[Section]:
    """The sections that have findings, the most pressing first."""
    sections = {treatment: Section(treatment, []) for treatment in TREATMENTS}
    for finding in findings:
        treatment = TO_MEND if finding.severity == "error" else _kind_of(finding)[0]
        sections[treatment].findings.append(finding)
    return [section for section in sections.values() if section.findings]


def criterion_of(finding: Finding) -> str:
    return _kind_of(finding)[1]


def _kind_of(finding: Finding) -> tuple[str, str]:
    """A stored version may hold a code that is no longer given."""
    return KINDS.get(finding.code, (ASSUMED, _USE))
