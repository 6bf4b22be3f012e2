"""Why nothing more can be read of a drawing."""

from collections.abc import Iterator
from contextlib import contextmanager

from simcore.findings import Findings, RailcastError, quoted


class RefusedDrawingError(RailcastError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def too_large(what: str) -> RefusedDrawingError:
    return RefusedDrawingError(
        "drawing.too_large", f"{what}. Save the track and the stops as a drawing of their own."
    )


def unreadable(reason: str) -> RefusedDrawingError:
    return RefusedDrawingError(
        "drawing.unreadable",
        f"cannot be read as a DXF drawing: {reason}. Export it again from the CAD program, as DXF.",
    )


@contextmanager
def refusals_reported(findings: Findings) -> Iterator[None]:
    """Leaves the block at the first error, which becomes a finding."""
    try:
        yield
    except Exception as error:  # ezdxf raises errors of every kind, some only when data is used
        reason = quoted(str(error).strip() or "it ends too early")
        refusal = error if isinstance(error, RefusedDrawingError) else unreadable(reason)
        findings.error(refusal.code, str(refusal))
