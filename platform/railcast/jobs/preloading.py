"""Imported once by the process that a worker's children are forked from, so each starts at once."""

import gc
from contextlib import suppress

import django
import scipy.sparse.csgraph  # the simulator leaves these three until it needs them
import scipy.spatial
import scipy.special  # noqa: F401

from railcast.management import use_settings

use_settings()
django.setup()

from railcast.jobs import child, works  # noqa: E402, F401

for _name in works.WORKS:
    with suppress(ImportError):  # its own tasks will say so
        works.work_named(_name)
gc.freeze()
