"""Names and texts as they show in a CAD program."""

from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.mtext import MText
from ezdxf.entities.text import Text
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

from simcore.inputs.files.text import normalised


def plain(stored: object) -> str:
    """A stored name or text, with escapes like \\U+0141 of older files decoded."""
    text = str(stored or "")
    if "\\" in text:
        try:
            text = decode_mif_to_unicode(decode_dxf_unicode(text))
        except ValueError:
            text = str(stored)
    return normalised(text).strip()


def words_of(text: DXFEntity) -> str:
    """An entity's text without formatting, line by line. For a block, the texts inside it."""
    if isinstance(text, Insert):
        inside = (text.block() if text.dxf.name else None) or ()
        texts = (each for each in inside if each.dxftype() in ("TEXT", "MTEXT"))
        return "\n".join(filter(None, map(words_of, texts)))
    if not isinstance(text, Text | MText):
        return ""
    try:
        words = str(text.plain_text(fast=False) if isinstance(text, MText) else text.plain_text())
    except Exception:  # formatting that is damaged
        return ""
    return "\n".join(filter(None, (" ".join(line.split()) for line in plain(words).splitlines())))


def height_of(text: DXFEntity) -> float:
    if isinstance(text, MText):
        return float(text.dxf.char_height or 0)
    return float(text.dxf.height or 0) if isinstance(text, Text) else 0.0
