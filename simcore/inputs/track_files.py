"""Reads the track with the reader that its file needs."""

from simcore.inputs.drawing import Drawing
from simcore.inputs.files.recognition import DRAWING, STOP_LAYER, TRACK_LAYER
from simcore.inputs.files.sources import Sources
from simcore.inputs.gis.reading import read_gis, with_gis_stops
from simcore.inputs.osm.reading import read_osm
from simcore.inputs.roads.map_choice import has_track_map
from simcore.inputs.settings.keys import NetworkSettings


def read_track(sources: Sources, settings: NetworkSettings) -> Drawing:
    findings, stops = sources.about(DRAWING), sources.parts.get(STOP_LAYER, [])
    if TRACK_LAYER in sources:
        return read_gis([*sources.parts[TRACK_LAYER], *stops], settings, findings)
    from simcore.inputs.dxf.reading import read_dxf  # here, since a cached drawing needs no ezdxf

    read = read_osm if has_track_map(sources) else read_dxf
    drawing = read(sources.content(DRAWING), settings, findings)
    return with_gis_stops(drawing, stops, settings, findings) if stops else drawing
