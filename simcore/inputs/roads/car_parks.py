"""Reads car_parks.csv."""

from collections import defaultdict

from simcore.clock import DAY
from simcore.findings import quoted
from simcore.inputs.roads.content import CarPark
from simcore.inputs.roads.names import RoadNames
from simcore.inputs.roads.sheet import Sheet, whole_number
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns

CAR_PARK_COLUMNS = Columns(("car_park", "section", "spaces", "share", "stay"), ("initial",))

_MOST_SPACES = 30_000


def read_car_parks(sheet: Sheet, names: RoadNames) -> tuple[CarPark, ...]:
    spaces = sheet.required("spaces", whole_number(1, _MOST_SPACES))
    parks = tuple(
        map(
            CarPark,
            sheet.own_ids("car_park"),
            names.sections_in(sheet, "section"),
            [int(each) if each > 0 else _MOST_SPACES for each in spaces],
            sheet.required("share", number(0, 1)),
            sheet.required("stay", number(1, 7 * DAY)),
            sheet.origins,
            sheet.optional("initial", whole_number(0, _MOST_SPACES), 0),
        )
    )
    shares: dict[str, float] = defaultdict(float)
    for index, park in enumerate(parks):
        if park.initial > park.spaces:
            sheet.contradict(index, "initial is more than spaces. Lower it.")
        shares[park.section] += park.share
        if shares[park.section] > 1 - 1e-9:
            sheet.reject(
                index,
                "road.probabilities",
                f"the car parks of section {quoted(park.section)} take a share of "
                f"{shares[park.section]:.4g}, so no vehicle drives on. Keep the sum below 1.",
            )
    return parks
