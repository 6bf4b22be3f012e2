"""Keeps compiled templates beside the compiled engine, so that a report need not compile them."""

from pathlib import Path

import jinja2
from jinja2.bccache import Bucket

from simcore.cache.compiled import read_code, write_code
from simcore.cache.digests import digest, source_digest
from simcore.cache.folder import engine_folder

# Jinja notices a change of the template or of Python, but not of its options or of itself.
_COMPILER = source_digest("results/templating.py"), jinja2.__version__


class TemplateCache(jinja2.BytecodeCache):
    def load_bytecode(self, bucket: Bucket) -> None:
        if (file := _file_of(bucket)) and (code := read_code(file)):
            bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: Bucket) -> None:
        if file := _file_of(bucket):
            write_code(file, bucket.bytecode_to_string())


def _file_of(bucket: Bucket) -> Path | None:
    folder = engine_folder()
    return folder and folder / f"{digest([bucket.key, *_COMPILER])}.template"
