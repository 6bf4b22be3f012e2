"""Saves and reads drawings that a test makes with ezdxf."""

import io

import ezdxf

from simcore.findings import Findings
from simcore.inputs.dxf.previewing import preview_dxf
from simcore.inputs.dxf.reading import read_dxf
from simcore.inputs.settings.keys import NetworkSettings
from simcore.track.strokes.mesh import Mesh

ORANGE = {"color": 30}


def with_track(length=1000, **options):
    document = ezdxf.new(**options)
    document.modelspace().add_line((0, 0), (length, 0), dxfattribs=ORANGE)
    return document


def saved(document, binary=False):
    file = io.BytesIO() if binary else io.StringIO()
    document.write(file, fmt="bin" if binary else "asc")
    return file.getvalue() if binary else document.encode(file.getvalue())


def read(document, binary=False, **settings):
    content = document if isinstance(document, bytes) else saved(document, binary)
    findings = Findings("network.dxf")
    return read_dxf(content, NetworkSettings(**settings), findings), list(findings)


def preview(content):
    return preview_dxf(content, None)


def codes(findings, severity=None):
    return [finding.code for finding in findings if severity in (None, finding.severity)]


def line_of(stroke):
    return Mesh.of([stroke]).polyline([2 * chord for chord in range(len(stroke.curvatures))])
