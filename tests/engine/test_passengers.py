"""Halting times that grow with the headway, and holding by headway."""

from pytest import approx

from tests.building import EIGHT, HALTING, kinematic_time, kpi, straight_line

STOPS = "ABCDEFGHIJKLMNOP"


def test_a_halt_takes_in_those_who_came_since_the_tram_before_and_while_it_stands():
    plan = straight_line(2000, A=100, B=900, C=1700).trip("T1", "ABC")
    plan.trip("T2", "ABC", at=EIGHT + 300).trip("T3", "ABC", at=EIGHT + 900)
    motion = plan.table("passengers", "stop,boardings_per_hour", "B,360").drive()
    headway = motion.departure("T3", "B") - motion.departure("T2", "B")
    halt = motion.departure("T3", "B") - motion.arrival("T3", "B")
    assert halt == approx(20 + 0.1 * headway, abs=0.002)


def busy_line(hold):
    plan = straight_line(6600, **{stop: 100 + 400 * n for n, stop in enumerate(STOPS)})
    for number in range(30):
        plan.trip(f"T{number}", STOPS, at=EIGHT + 240 * number, step=70)
    plan.table("halting", HALTING, "*,*,lognormal,10,4")
    plan.table("passengers", "stop,boardings_per_hour", "*,360")
    return plan.set(operation__hold=hold).run(replications=30)


def test_headways_spread_along_a_line_and_holding_by_headway_keeps_them_even():
    free, held = busy_line("first"), busy_line("headway")
    spread = [kpi(free, "headway_cv", "1", stop) for stop in "BFJO"]
    assert spread == sorted(spread)
    assert spread[-1] > 5 * spread[0]
    assert kpi(held, "headway_cv", "1", "O", "ci_high") < kpi(
        free, "headway_cv", "1", "O", "ci_low"
    )


def test_a_tram_is_held_until_its_share_of_the_headway_has_passed():
    plan = straight_line(2000, A=100, B=900, C=1700).set(operation__hold="headway")
    plan.table(
        "vehicles",
        "vehicle_type,length,max_speed_kmh,acceleration,braking",
        "fast,30,70,1,1.2",
        "slow,30,18,1,1.2",
    )
    motion = plan.trip("T1", "ABC", vehicle="slow").trip("T2", "ABC", at=EIGHT + 300).drive()
    assert motion.departure("T1", "B") == approx(EIGHT + kinematic_time(800, 5) + 20, abs=0.002)
    assert motion.departure("T2", "B") == approx(motion.departure("T1", "B") + 270, abs=0.002)


def test_more_passengers_than_can_ever_board_are_a_finding():
    plan = straight_line().trip("T", "AB").table("passengers", "stop,boardings_per_hour", "*,4000")
    assert [(f.code, f.row) for f in plan.findings()] == [("passengers.too_many", 2)]


def test_a_rate_counts_once_where_a_lines_trips_go_on_to_different_stops():
    plan = straight_line(3000, A=100, B=900, C=1700, D=2500)
    for number in range(8):
        plan.trip(f"T{number}", ("ABC", "ABD")[number % 2], at=EIGHT + 300 * number)
    motion = plan.table("passengers", "stop,boardings_per_hour", "B,360").drive()
    for trip in ("T6", "T7"):
        halt = motion.departure(trip, "B") - motion.arrival(trip, "B")
        assert halt == approx(20 + 0.1 * 300, abs=0.01)


def test_a_rate_counts_for_each_direction_at_a_stop_that_serves_both():
    plan = straight_line(3000, A=100, B=900, C=1700)
    for number in range(10):
        plan.trip(f"T{number}", ("ABC", "CBA")[number % 2], at=EIGHT + 400 * number)
    motion = plan.table("passengers", "stop,boardings_per_hour", "B,360").drive()
    halt = motion.departure("T9", "B") - motion.arrival("T9", "B")
    assert halt == approx(20 + 0.1 * 800, abs=0.01)
