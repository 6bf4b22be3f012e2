"""The tables and the edit of demand, on a scenario's pages."""

import re

from tests.building import straight_line
from tests.passengers.travelling import HOUR, trams_at
from tests.service.visitor import words
from tests.spreadsheets import xlsx


def test_the_edit_is_offered_only_with_demand_and_counts_can_be_started(planner):
    files = trams_at(range(0, HOUR, 600)).files()
    matrix = xlsx({"0800-0900": [["", "A", "B"], ["A", 0, 30], ["B", 0, 0]]})
    bare, counted = planner.upload(files), planner.upload(files | {"od.xlsx": matrix})
    offers = [planner.get(f"{each}versions/1/what-if/").text for each in (bare, counted)]
    assert ["kind=demand" in page or 'value="demand"' in page for page in offers] == [False, True]
    form = planner.get(f"{bare}versions/1/tables/new/?table=counts.csv").text
    assert "Counts of passengers" in form
    assert "alightings" in form


def test_the_edit_names_a_stop_once_and_not_each_of_its_platforms(planner):
    plan = straight_line(3000, A=100, D=2500)
    for stop, metres in (("X", 900), ("Y", 1000)):
        plan.sheet.stop(stop, complex(metres), name="Mill")
    files = trams_at([0], "AXD", trams_at([600], "AYD", plan)).files()
    scenario = planner.upload(files | {"demand.csv": b"origin,destination,passengers\nA,D,30\n"})
    form = planner.get(f"{scenario}versions/1/what-if/?kind=demand").text
    stops = re.search(r'<select name="stop".*?</select>', form, re.S)[0]
    assert re.findall(r">(.+)</option>", stops) == ["All", "A", "D", "Mill"]
    made = planner.send_form(f"{scenario}versions/1/variant/?kind=demand", percent=20, stop="X")
    assert "20% more passengers from and to Mill" in words(made)
    assert "Mill [" not in words(made)
