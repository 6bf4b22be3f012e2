"""Places lights and signals, and looks after those on track that trips leave."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from simcore.design.layout import Layout
from simcore.design.retiming import rerouted
from simcore.edits.edit import EditError
from simcore.edits.equipment import AddLight, AddSignal
from simcore.findings import Findings, quoted
from simcore.inputs.drawing import Mark
from simcore.inputs.tables.equipment import Equipment, Light, Origin
from simcore.routes.fixtures import F, faces, place_fixtures
from simcore.track.graph import Spot, Track

_SAME_WAY = 0.7  # the cosine between two headings


def add_fixture(layout: Layout, edit: AddLight | AddSignal, findings: Findings) -> Layout:
    equipment, is_light = layout.inputs.equipment, isinstance(edit, AddLight)
    kind, given = ("light", edit.light) if isinstance(edit, AddLight) else ("signal", edit.signal)
    taken = {each.name for each in (equipment.lights if is_light else equipment.signals)}
    if given in taken:
        raise EditError(f"there is a {kind} {quoted(given)} already. Choose another name.")
    names = (f"new {kind} {number}" for number in range(1, len(taken) + 2))
    name = given or next(each for each in names if each not in taken)
    fixture = edit.fixture(name, Origin(findings.file or ""))
    lights = _across_the_street(layout, fixture) if isinstance(fixture, Light) else []
    placed = place_fixtures(layout.track, kind, lights or [fixture], faults := Findings())
    if not placed:
        raise EditError(next(iter(faults)).message, edit.point)
    links = {spot.link for each in placed for spot in each.spots}
    if links.isdisjoint(layout.driven):
        findings.warning("edits.no_change", f"no trip passes this {kind}.", at=edit.point)
    if not isinstance(fixture, Light):
        return _with(layout, replace(equipment, signals=(*equipment.signals, fixture)))
    passing = {service: trace for service, trace in layout.services.items() if trace.links & links}
    after = _with(layout, replace(equipment, lights=(*equipment.lights, *lights)))
    return rerouted(layout, passing, edit, findings, after)


def _across_the_street(layout: Layout, light: Light) -> list[Light]:
    """The light, and its like on the track beside it where that carries the other direction."""
    track, driven = layout.track, layout.driven
    nearest = place_fixtures(track, "", [replace(light, heading=None)], Findings())
    if not nearest:
        return [light]
    own = nearest[0].spots
    spot, opposite = own[0], track.opposite(own[0])
    drivable = {link for link, is_open in enumerate(track.is_open) if is_open}
    links = driven if {spot.link, opposite.link} & driven else drivable  # as on new track
    ways = [way for way in (spot, opposite) if faces(track, way, light)]
    found = [each for way in ways if (each := beside(track, way, links, Mark.reach))]
    others = [each for each in found if each.link not in {spot.link for spot in own}]
    lights = [] if others and others == found else [light]
    for other in others:
        x, y = track.heading(other).tolist()
        name = light.name + "+" * len(lights)
        lights.append(replace(light, name=name, point=track.point(other), heading=(x, y)))
    return lights


def with_lights_moved(layout: Layout, left: Collection[int], taken: Collection[int]) -> Layout:
    """The lights of links that trips have `left` stand at the links beside them, now `taken`."""
    track, equipment = layout.track, layout.inputs.equipment
    placed = {p.fixture: p.spots for p in place_fixtures(track, "", equipment.lights, Findings())}
    shared = {link ^ 1 for link in taken}

    def moved(light: Light) -> Iterator[Light]:
        spots = [spot for spot in placed.get(light, ()) if spot.link in layout.driven]
        if not any(spot.link in left or spot.link in shared for spot in spots):
            yield light
            return
        for number, spot in enumerate(spots):
            own = beside(track, spot, taken, Mark.reach) if spot.link in left else None
            x, y = track.heading(own or spot).tolist()
            name = light.name + "+" * number
            yield replace(light, name=name, point=track.point(own or spot), heading=(x, y))

    lights = tuple(each for light in equipment.lights for each in moved(light))
    return _with(layout, replace(equipment, lights=lights))


def without_fixtures_on(layout: Layout, links: Collection[int]) -> Layout:
    """Removes the signals and lights of these links, which would jump to the nearest track."""
    equipment = layout.inputs.equipment

    def lying_there(fixtures: tuple[F, ...]) -> list[F]:
        placed = place_fixtures(layout.track, "", fixtures, Findings())
        return [each.fixture for each in placed if all(s.link in links for s in each.spots)]

    for depot in lying_there(equipment.depots):
        raise EditError(f"depot {quoted(depot.name)} lies on that track.", depot.point)
    gone = {*lying_there(equipment.signals), *lying_there(equipment.lights)}
    signals = tuple(each for each in equipment.signals if each not in gone)
    lights = tuple(each for each in equipment.lights if each not in gone)
    return _with(layout, replace(equipment, signals=signals, lights=lights))


def beside(track: Track, spot: Spot, links: Collection[int], reach: float) -> Spot | None:
    """The nearest spot on one of these links that faces the same way."""
    heading = track.heading(spot)
    for _, near in track.passes_near(track.point(spot), reach):
        for each in (near, track.opposite(near)):
            if each.link in links and track.heading(each) @ heading > _SAME_WAY:
                return each
    return None


def _with(layout: Layout, equipment: Equipment) -> Layout:
    return replace(layout, inputs=replace(layout.inputs, equipment=equipment))
