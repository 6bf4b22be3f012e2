"""Reports what a drawing holds that was not read, and settings that match nothing in it."""

from collections import Counter
from collections.abc import Iterable

from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfentity import DXFTagStorage
from ezdxf.entities.insert import Insert

from simcore.findings import Findings, counted, did_you_mean, quoted
from simcore.inputs.dxf.blocks import block_name
from simcore.inputs.dxf.contents import Contents, Drawn
from simcore.inputs.dxf.legend import BLOCK_KEYS, LAYER_KEYS, Legend, is_own_layer
from simcore.inputs.dxf.shapes import SHAPES
from simcore.inputs.dxf.texts import plain
from simcore.inputs.settings.keys import NetworkSettings

_LINE_LIKE = ("MLINE", "TRACE", "REGION")  # look like track, and have no one centre line
_MOST_LISTED = 10


def report_other_strokes(
    document: Document, contents: Contents, legend: Legend, has_track: bool, findings: Findings
) -> None:
    others = Counter(
        (drawn.layer, drawn.colour)
        for drawn in contents.strokes
        if not legend.limit(drawn.layer, drawn.colour)
    )
    groups = "; ".join(
        f"{counted(count, 'stroke')} on layer {quoted(layer)} in colour {colour}"
        for (layer, colour), count in others.most_common(_MOST_LISTED)
    )
    if has_track:
        if groups:
            findings.info("drawing.not_track", f"not read as track: {groups}.")
        return
    advice = f" It has {groups}." if groups else ""
    sheets = (layout for layout in document.layouts if not layout.is_modelspace)
    if not contents.strokes and any(isinstance(e, SHAPES) for sheet in sheets for e in sheet):
        advice = " Its strokes are in paper space, which is not read. Move them to model space."
    findings.error(
        "drawing.no_track",
        "the drawing holds no track. Draw centre lines in orange, blue or green (colours 30, "
        f"5 and 3), or give your own a speed in network.colours or network.layers.{advice}",
    )


def report_hidden(contents: Contents, legend: Legend, findings: Findings) -> None:
    """Warns of track and marks that were left out because they are hidden."""
    strokes = [d for d in contents.strokes if not d.shows and legend.limit(d.layer, d.colour)]
    marks = [d for _, d in contents.marked if not d.shows and not legend.ignores(d.layer)]
    spots = [d for d in contents.texts + contents.points if legend.mark_of_layer(d.layer)]
    hidden = strokes + marks + [drawn for drawn in spots if not drawn.shows]
    for (layer, by), count in Counter(
        (d.layer, d.hidden_by) for d in hidden if d.hidden_by
    ).items():
        where = "that layer" if by == layer else f"their block's layer {quoted(by)}"
        findings.warning(
            "drawing.hidden_layer",
            f"left out {counted(count, 'object')} on layer {quoted(layer)}, since {where} is "
            "frozen or off. To read them, turn it on, or name theirs in network.layers, "
            "network.stop_layers or the like.",
        )
    for layer, count in Counter(d.layer for d in hidden if not d.hidden_by).items():
        findings.info(
            "drawing.invisible",
            f"left out {counted(count, 'invisible object')} on layer {quoted(layer)}.",
        )


def report_clipped(what: str, findings: Findings) -> None:
    findings.info(
        "drawing.clipped",
        f"left out {what} that a block's clipping boundary hides. To read all of the block, turn "
        "its clipping off (XCLIP, Off).",
    )


def report_clipping(contents: Contents, legend: Legend, findings: Findings) -> None:
    """Reports marks that are clipped away, and clipping boundaries that are damaged."""
    spots = [d for d in contents.texts + contents.points if legend.mark_of_layer(d.layer)]
    marks = [drawn for _, drawn in contents.marked] + spots
    if count := sum(d.shows and not legend.ignores(d.layer) and d.is_clipped for d in marks):
        report_clipped(f"{counted(count, 'mark')} of stops, switches or the like", findings)
    for drawn in contents.badly_clipped:
        if drawn.shows and isinstance(drawn.entity, Insert):
            findings.warning(
                "drawing.bad_clip",
                f"the clipping boundary of the block {quoted(block_name(drawn.entity))} is "
                "damaged, so all of the block is read. Delete the boundary, or draw it again "
                "(XCLIP).",
            )


def report_unread(contents: Contents, legend: Legend, findings: Findings) -> None:
    kinds = Counter(
        (drawn.entity.dxftype(), drawn.layer)
        for drawn in filter(legend.is_wanted, contents.others)
        if isinstance(drawn.entity, DXFTagStorage)
        or drawn.entity.dxftype() == "ACAD_PROXY_ENTITY"
        or (drawn.entity.dxftype() in _LINE_LIKE and legend.limit(drawn.layer, drawn.colour))
    )
    for (kind, layer), count in kinds.items():
        findings.warning(
            "drawing.proxy",
            f"left out {counted(count, 'object')} of the kind {quoted(plain(kind))} on layer "
            f"{quoted(layer)}, which only the program that drew it can read. If that is track, "
            "turn it into plain lines and arcs there, with EXPLODE or EXPORTTOAUTOCAD, and "
            "export the drawing as DXF again.",
        )
    marks = {id(drawn.entity) for _, drawn in contents.marked}
    shown = (d for d in contents.blocks if d.shows and not legend.ignores(d.layer))
    for insert in dict.fromkeys(drawn.entity for drawn in shown):
        if isinstance(insert, Insert) and id(insert) not in marks:
            _report_empty(insert, findings)


def report_true_colours(track: Iterable[Drawn], document: Document, findings: Findings) -> None:
    layers = {plain(each.dxf.name) for each in document.layers if each.dxf.hasattr("true_color")}
    colours = Counter(
        drawn.colour
        for drawn in track
        if drawn.entity.dxf.hasattr("true_color")
        or (drawn.layer in layers and not drawn.entity.dxf.hasattr("color"))
    )
    for colour, count in colours.items():
        findings.info(
            "drawing.true_colour",
            f"read {counted(count, 'stroke')} in a true colour near colour {colour} as track. If "
            "that is wrong, set network.ignore_layers or network.ignore_colours.",
        )


def report_track_by_colour(
    track: Iterable[Drawn], settings: NetworkSettings, findings: Findings
) -> None:
    """In a drawing with conventions of its own, green may as well mean trees."""
    report = Findings.warning if settings.layers else Findings.info
    layers = Counter(
        drawn.layer
        for drawn in track
        if drawn.colour not in settings.colours and not is_own_layer(drawn.layer)
    )
    for layer, count in layers.most_common(_MOST_LISTED):
        report(
            findings.offering(subject=layer),
            "drawing.track_by_colour",
            f"read {counted(count, 'stroke')} on layer {quoted(layer)} as track, by colour alone. "
            "If that is no track, name the layer in network.ignore_layers.",
        )


def report_unknown_names(contents: Contents, settings: NetworkSettings, findings: Findings) -> None:
    inserts = dict.fromkeys(drawn.entity for drawn in contents.blocks)
    layers = {drawn.layer for drawn in contents.choosable + contents.others}
    blocks = {block_name(each) for each in inserts if isinstance(each, Insert)}
    for code, used, keys in (
        ("drawing.unknown_layer", layers, ["layers", "ignore_layers", *LAYER_KEYS.values()]),
        ("drawing.unknown_block", blocks, [*BLOCK_KEYS.values()]),
    ):
        spellings = {name.lower() for name in used}
        for key, name in [(each, name) for each in keys for name in getattr(settings, each)]:
            if name.lower() not in spellings:
                hint = did_you_mean(name, sorted(used), "Correct it, or take it out.")
                findings.warning(
                    code,
                    f"network.{key} names {quoted(name)}, which the drawing does not use. {hint}",
                )


def _report_empty(insert: Insert, findings: Findings) -> None:
    block = insert.block() if insert.dxf.name else None
    if block is None:
        findings.warning(
            "drawing.missing_block",
            f"the block {quoted(block_name(insert))} is inserted, and the file does not say what "
            "it holds. If that is track, export the drawing again.",
        )
    elif block.block and (block.block.is_xref or block.block.is_xref_overlay) and not len(block):
        findings.warning(
            "drawing.xref",
            f"the drawing refers to {quoted(plain(block.block.dxf.xref_path or block.name))}, "
            "which is not read. If that holds track or stops, bind it (XREF, Bind) and export "
            "the drawing again.",
        )
