"""The Celery application."""

import os
import warnings

import kombu.exceptions
import redis
from celery import Celery
from django.conf import settings

from railcast.jobs.waking import Waking
from railcast.management import use_settings

BROKER_ERRORS = (kombu.exceptions.KombuError, redis.RedisError, OSError)

_TICK = 10.0  # s

use_settings()
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # they would import every view
# Running as root is the administrator's choice, and messages are JSON, never pickles.
warnings.filterwarnings("ignore", module="celery.platforms")

app = Celery("railcast", include=["railcast.jobs.tasks"])
app.steps["consumer"].add(Waking)
app.conf.update(
    broker_url=settings.REDIS_URL,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 3},
    task_default_queue="work",
    task_ignore_result=True,
    task_publish_retry=False,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    worker_redirect_stdouts=False,
    beat_schedule={
        # A queue of their own keeps ticks from waiting behind a long run.
        "tick": {"task": "tick", "schedule": _TICK, "options": {"queue": "clock", "expires": 60}}
    },
)
