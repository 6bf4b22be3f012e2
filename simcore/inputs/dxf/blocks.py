"""Block references: what they are called, where their copies stand and how much they hold."""

from collections.abc import Iterable, Iterator

from ezdxf.dynblkhelper import get_dynamic_block_definition
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.mleader import MultiLeader
from ezdxf.math import Matrix44, Vec3

from simcore.findings import quoted
from simcore.inputs import limits
from simcore.inputs.dxf.leaders import tips_of
from simcore.inputs.dxf.refusal import RefusedDrawingError, too_large
from simcore.inputs.dxf.texts import plain


def block_name(insert: Insert) -> str:
    """The block's name. For a changed dynamic block, stored like *U12, that of its original."""
    name = plain(insert.dxf.name)
    if name.startswith("*") and (original := get_dynamic_block_definition(insert)) is not None:
        return plain(original.name)
    return name


def entities_in(insert: Insert) -> Iterable[DXFEntity]:
    block = insert.block() if insert.dxf.name else None
    return () if block is None else block


def copies(insert: Insert, outer: Matrix44 | None) -> Iterator[Matrix44 | None]:
    """The matrix that places the reference, once for each cell if it is an array (MINSERT)."""
    rows, columns = _grid(insert)
    yield outer
    for cell in range(1, rows * columns):
        row, column = divmod(cell, columns)
        step = Vec3(column * insert.dxf.column_spacing, row * insert.dxf.row_spacing)
        shift = Matrix44.translate(*insert.ocs().to_wcs(step.rotate_deg(insert.dxf.rotation)).xyz)
        yield shift if outer is None else shift * outer


def check_blocks(entities: Iterable[DXFEntity]) -> None:
    """Counts each block once, so that a few that hold each other many times are refused at once."""
    known: dict[str, tuple[int, int]] = {}

    def measure(entities: Iterable[DXFEntity], within: tuple[str, ...]) -> tuple[int, int]:
        count = depth = 0
        for entity in entities:
            if not isinstance(entity, Insert):
                count += 1 + (len(tips_of(entity)) if isinstance(entity, MultiLeader) else 0)
                continue
            name = str(entity.dxf.name).lower()
            if name in within:
                raise RefusedDrawingError(
                    "drawing.endless_block",
                    f"the block {quoted(block_name(entity))} holds itself. Take that reference "
                    "out of it, or run AUDIT in the CAD program.",
                )
            if name not in known and len(within) < limits.DEEPEST_BLOCK:
                known[name] = measure(entities_in(entity), (*within, name))
            inner, inner_depth = known.get(name, (0, 0))
            rows, columns = _grid(entity)
            count += rows * columns * (1 + len(entity.attribs) + inner)
            depth = max(depth, inner_depth + 1)
            if len(within) + depth > limits.DEEPEST_BLOCK:
                raise too_large(f"its blocks are nested more than {limits.DEEPEST_BLOCK} deep")
            if count > limits.MOST_ENTITIES:
                raise too_large(
                    f"with every copy of the block {quoted(block_name(entity))}, the drawing holds "
                    f"more than {limits.MOST_ENTITIES:,} entities"
                )
        return count, depth

    measure(entities, ())


def _grid(insert: Insert) -> tuple[int, int]:
    dxf = insert.dxf
    return (
        max(dxf.row_count, 1) if dxf.row_spacing else 1,
        max(dxf.column_count, 1) if dxf.column_spacing else 1,
    )
