"""Turns a route's rows in routes.csv into the moves that it must not make."""

from collections import defaultdict
from collections.abc import Sequence

from simcore.findings import Findings, quoted
from simcore.inputs.tables.routes import SwitchOrder
from simcore.track.graph import Switch, Track
from simcore.track.searching import Moves


def barred_moves(
    track: Track, switches: dict[str, Switch], orders: Sequence[SwitchOrder], findings: Findings
) -> Moves:
    """The moves that a route's orders rule out. Two orders for one switch allow both."""
    positions = defaultdict(set)
    for order in orders:
        if order.switch not in switches:
            continue
        most = max(len(track.successors[link ^ 1]) for link in switches[order.switch].links)
        if order.position == "middle" and most < 3:
            findings.error(
                "routes.no_middle",
                f"switch {quoted(order.switch)} has only two branches. Write left or right.",
                order.row,
            )
        else:
            positions[order.switch].add(order.position)
    return frozenset(
        move
        for name, allowed in positions.items()
        for move, position in facing_moves(track, switches[name]).items()
        if position not in allowed
    )


def facing_moves(track: Track, switch: Switch) -> dict[tuple[int, int], str]:
    """The switch position that each move from a link onto a branch needs."""
    return {
        (link ^ 1, branch): {branches[0]: "left", branches[-1]: "right"}.get(branch, "middle")
        for link in switch.links
        if len(branches := track.successors[link ^ 1]) > 1
        for branch in branches
    }
