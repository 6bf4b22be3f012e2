"""Reads DXF as CAD programs save it."""

from simcore.inputs.dxf.legend import TRACK_COLOURS
from simcore.inputs.dxf.opening import is_dxf
from simcore.inputs.dxf.reading import read_dxf

__all__ = ["TRACK_COLOURS", "is_dxf", "read_dxf"]
