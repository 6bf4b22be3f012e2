"""The web application."""

import gc

import scipy.sparse  # the simulator leaves these two until it needs them
import scipy.special  # noqa: F401
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from railcast.management import use_settings
from simcore.kpis.tally import load_kpi_kernels

use_settings()
application = get_wsgi_application()

# Done once for all web processes, and not in the first request to each.
_ = get_resolver().url_patterns
load_kpi_kernels()
gc.freeze()
