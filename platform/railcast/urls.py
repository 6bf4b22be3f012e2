from django.urls import include, path

from railcast.health import healthz

urlpatterns = [
    path("", include("railcast.accounts.urls")),
    path("", include("railcast.scenarios.urls")),
    path("", include("railcast.runs.urls")),
    path("runs/<int:run_id>/", include("railcast.dashboards.urls", namespace="run")),
    path("healthz", healthz, name="healthz"),
]
