"""The turns that a map allows: by its restrictions, and by the ways inside each junction."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from simcore.inputs.osm.files import Relation
from simcore.inputs.roads.map_junctions import Junctions
from simcore.inputs.roads.map_links import Link, by_node

Turns = set[tuple[Link, Link]]


def find_turns(
    links: list[Link], junctions: Junctions, restrictions: Iterable[Relation]
) -> tuple[Turns, Turns]:
    """The turns that drivers take, and the banned ones. Turning back is a last resort."""
    leaving = by_node(links, 0)
    forbidden = set(_restricted(links, junctions, restrictions))
    outer = [link for link in links if not junctions.hold(link)]
    exits = defaultdict(list)
    for link in outer:
        exits[junctions.of(link.start)].append(link)
    taken, banned = Turns(), Turns()
    for link in outer:
        choices = exits[junctions.of(link.end)]
        # A restriction that leaves no way on is a slip in the map, or points to a closed road.
        reached = (
            _reached(link, leaving, junctions, forbidden)
            or _reached(link, leaving, junctions, set())
        ) | {other for other in choices if other.is_reverse_of(link)}
        reached.discard(link)
        banned |= {(link, other) for other in choices if other not in reached}
        onward = {o for o in reached if junctions.of(o.end) != junctions.of(link.start)}
        taken |= {(link, other) for other in onward or reached}
    return taken, banned


def _reached(
    entry: Link, leaving: dict[int, list[Link]], junctions: Junctions, forbidden: Turns
) -> set[Link]:
    seen, waiting = set(), [entry]
    while waiting:
        link = waiting.pop()
        for after in leaving[link.end]:
            if after not in seen and not after.is_reverse_of(link):
                if (link, after) in forbidden:
                    continue
                seen.add(after)
                waiting += [after] * junctions.hold(after)
    return {link for link in seen if not junctions.hold(link) and (entry, link) not in forbidden}


def _restricted(
    links: list[Link], junctions: Junctions, restrictions: Iterable[Relation]
) -> Iterator[tuple[Link, Link]]:
    leaving, ending_on, starting_on = by_node(links, 0), defaultdict(list), defaultdict(list)
    for link in links:
        ending_on[link.courses[-1].id].append(link)
        starting_on[link.courses[0].id].append(link)
    for relation in restrictions:
        rule = _rule_for_cars(relation)
        via = _members(relation, "via", "n")
        targets = [link for way in _members(relation, "to", "w") for link in starting_on[way]]
        for link in (link for way in _members(relation, "from", "w") for link in ending_on[way]):
            if via and link.end not in via:
                continue
            # Over ways, a restriction is a single turn only if they lie within one junction.
            place = (lambda node: node) if via else junctions.of
            named = [to for to in targets if place(to.start) == place(link.end)]
            if rule.startswith("no_"):
                yield from ((link, to) for to in named if to.courses[0] != link.courses[-1])
            elif rule.startswith("only_") and via and named:
                yield from ((link, to) for to in leaving[link.end] if to not in named)


def _rule_for_cars(relation: Relation) -> str:
    tags = relation.tags
    if "motorcar" in tags.get("except", ""):
        return ""
    return tags.get("restriction:motorcar") or tags.get("restriction", "")


def _members(relation: Relation, role: str, kind: str) -> list[int]:
    return [member[2] for member in relation.members if member[:2] == (role, kind)]
