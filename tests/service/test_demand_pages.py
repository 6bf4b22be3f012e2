"""The tables and the edit of demand, on a scenario's pages."""

from tests.passengers.travelling import HOUR, trams_at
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
