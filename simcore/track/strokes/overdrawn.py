"""Makes one track of strokes that were drawn on top of each other.

The branches of a switch also lie on top of each other, for some metres. What tells them from a
double is that they go on to part. Exact copies are merged first, so that the switches of a
drawing that is doubled as a whole do not count as part of the double.
"""

from dataclasses import replace

import numpy as np
import scipy

from simcore.arrays import Bools, Floats, Ints
from simcore.findings import Findings
from simcore.groups import connected_groups
from simcore.track.strokes.alongside import ON_TOP, Alongside
from simcore.track.strokes.mesh import Mesh
from simcore.track.strokes.overshoots import report_overshoot

_NEXT_TO = 0.15  # m from one shared part to the next of the same run
_PARALLEL = 1e-4  # radians
_LONGEST_EXACT_SWITCH, _LONGEST_SWITCH = 10.0, 20.0  # m until its branches part
_LONGEST_OVERSHOOT = 2.0  # m; more is called a double


def merge_doubles(mesh: Mesh, same_spot: float, findings: Findings) -> None:
    """Merges strokes drawn on top of each other. Call it before the strokes are joined."""
    on_top = min(ON_TOP, same_spot)
    pairs = _alongside(mesh, same_spot)
    for exact in (True, False):
        is_on_top = np.abs(pairs.offsets).max(axis=1) <= on_top
        if exact:
            is_on_top &= np.abs(np.diff(pairs.offsets)[:, 0]) <= _PARALLEL * pairs.lengths
        shared, parting = pairs.where(is_on_top), pairs.where(~is_on_top)
        runs = _runs(shared)
        lengths = np.bincount(runs, shared.lengths)[runs]
        is_double = ~_go_on_to_part(shared, runs, parting, same_spot)
        is_double |= lengths >= (_LONGEST_EXACT_SWITCH if exact else _LONGEST_SWITCH)
        is_twin = _are_twins(mesh, shared, same_spot) & exact
        is_double = (is_double | is_twin) & (lengths > same_spot)
        if is_double.any():
            doubles = shared.where(is_double)
            _report(mesh, doubles, runs[is_double], is_twin[is_double], findings)
            _merge(mesh, doubles, on_top, same_spot)
            pairs = _alongside(mesh, same_spot)


def _alongside(mesh: Mesh, same_spot: float) -> Alongside:
    """The chords that run along each other, other than ends that barely overlap."""
    pairs = Alongside.find(mesh, _NEXT_TO)
    at_end = np.stack(
        [pairs.shares.min(axis=2) < 1e-9, pairs.shares.max(axis=2) > 1 - 1e-9], axis=2
    )
    both_end = (at_end & mesh.is_end[mesh.ends[pairs.chords]]).any(axis=2).all(axis=1)
    return pairs.where(~both_end | (pairs.lengths > same_spot))


def _runs(shared: Alongside) -> Ints:
    """A number for each row, which is the same for parts that follow on each other."""
    # Many copies of one stroke would make very many pairs of equal points.
    spots, spot = np.unique(shared.points.reshape(-1, 2).round(2), axis=0, return_inverse=True)
    links = scipy.spatial.KDTree(spots).query_pairs(_NEXT_TO, output_type="ndarray")
    ends = spot.reshape(-1, 2)
    return connected_groups(len(spots), np.vstack([links, ends]))[ends[:, 0]]


def _go_on_to_part(shared: Alongside, runs: Ints, parting: Alongside, same_spot: float) -> Bools:
    parting = parting.where(parting.lengths > same_spot)
    tree = scipy.spatial.KDTree(parting.points[np.abs(parting.offsets) <= _NEXT_TO])
    distances = np.asarray(tree.query(shared.points)[0])
    return np.isin(runs, runs[(distances <= _NEXT_TO).any(axis=1)])


def _strokes(mesh: Mesh) -> tuple[Ints, Floats]:
    """The stroke of each chord, and that stroke's length."""
    stroke = mesh.pieces()[mesh.ends[:, 0]]
    return stroke, np.bincount(stroke, mesh.lengths())[stroke].astype(float)


def _are_twins(mesh: Mesh, shared: Alongside, same_spot: float) -> Bools:
    """Whether the two strokes of a row cover each other from end to end."""
    stroke, length = _strokes(mesh)
    _, pair = np.unique(stroke[shared.chords] @ (len(mesh.xy), 1), return_inverse=True)
    covered = np.bincount(pair, shared.lengths)[pair]
    return np.asarray(covered >= length[shared.chords].max(axis=1) - same_spot)


def _report(mesh: Mesh, doubles: Alongside, runs: Ints, is_twin: Bools, findings: Findings) -> None:
    """Reports a doubled stroke, unless it is two one-way strokes that give two limits."""
    is_meant = (mesh.barred[doubles.chords].sum(axis=(1, 2)) == 2) & doubles.is_opposed
    is_inside = doubles.lengths >= _strokes(mesh)[1][doubles.chords].min(axis=1) - ON_TOP
    # A stroke with two copies makes three pairs, and is to count once.
    _, once = np.unique(doubles.points.mean(axis=1).round(1), axis=0, return_index=True)
    lengths = np.bincount(runs[once], doubles.lengths[once], minlength=runs.max() + 1)
    longest_first = np.flatnonzero(~is_meant)[np.argsort(-doubles.lengths[~is_meant])]
    for row in longest_first[np.unique(runs[longest_first], return_index=True)[1]]:
        length, point = lengths[runs[row]], doubles.points[row].mean(axis=0)
        if length <= _LONGEST_OVERSHOOT and not (is_twin[row] or is_inside[row]):
            report_overshoot(length, point, findings)
            continue
        findings.warning(
            "track.doubled",
            f"strokes lie on top of each other for {length:,.{1 if length < 10 else 0}f} m, and "
            "are read as one track with the lower limit. If that is meant, nothing needs doing.",
            at=point,
        )


def _merge(mesh: Mesh, doubles: Alongside, on_top: float, same_spot: float) -> None:
    """The longer stroke stays, and takes on the limits of the part that the other loses."""
    length = _strokes(mesh)[1][doubles.chords]
    swap = length[:, 1] > length[:, 0] + same_spot
    is_opposed = doubles.is_opposed
    doubles = replace(
        doubles,
        chords=np.where(swap[:, None], doubles.chords[:, ::-1], doubles.chords),
        shares=np.sort(np.where(swap[:, None, None], doubles.shares[:, ::-1], doubles.shares)),
    )
    open_limits = np.where(mesh.barred, np.inf, mesh.limits)[doubles.chords[:, 1]]
    open_limits[is_opposed] = open_limits[is_opposed, ::-1]
    spans = doubles.chords[..., None] + doubles.shares
    margins = on_top / 3 / mesh.lengths()[doubles.chords][..., None] * (-1, 1)
    spans = np.clip(spans + margins, doubles.chords[..., None], doubles.chords[..., None] + 1)
    parts = np.searchsorted(_cut_at_ends(mesh, doubles, on_top), spans)

    limits = np.where(mesh.barred, np.inf, mesh.limits)
    goes = np.zeros(len(mesh.ends), dtype=bool)
    for (kept, lost), other in zip(parts.tolist(), open_limits, strict=True):
        limits[slice(*kept)] = np.minimum(limits[slice(*kept)], other)
        goes[slice(*lost)] = True
    mesh.barred = np.isinf(limits)
    mesh.limits = np.where(mesh.barred, mesh.limits, limits)
    mesh.remove(goes)
    crumbs = _strokes(mesh)[1] <= same_spot
    mesh.remove(crumbs & ~crumbs.all())


def _cut_at_ends(mesh: Mesh, doubles: Alongside, on_top: float) -> Floats:
    """Returns the middle of each new chord, as the old chord's number plus a share of it."""
    lengths, count = mesh.lengths(), len(mesh.ends)
    chords = np.repeat(doubles.chords.ravel(), 2).tolist()
    cuts: list[tuple[int, float]] = []
    for chord, share in sorted(set(zip(chords, doubles.shares.ravel().tolist(), strict=True))):
        before = cuts[-1][1] if cuts and cuts[-1][0] == chord else 0.0
        if min(share - before, 1 - share) * lengths[chord] > on_top:
            cuts.append((chord, share))
    mesh.cut(cuts)
    bounds = np.sort(np.append(np.arange(count + 1), [chord + share for chord, share in cuts]))
    return np.asarray((bounds[:-1] + bounds[1:]) / 2)
