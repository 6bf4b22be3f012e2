from django.urls import include, path

from railcast.health import healthz

handler400 = "railcast.pages.errors.bad_request"
handler500 = "railcast.pages.errors.server_error"

urlpatterns = [
    path("", include("railcast.accounts.urls")),
    path("", include("railcast.library.urls")),
    path("", include("railcast.comparisons.urls")),
    path("", include("railcast.schedules.urls")),
    path("", include("railcast.observations.urls")),
    path("", include("railcast.studies.urls")),
    path("", include("railcast.recordings.urls")),
    path("", include("railcast.federations.urls")),
    path("", include("railcast.assumptions.urls")),
    path("runs/<int:run_id>/", include("railcast.runs.urls")),
    path("runs/<int:run_id>/", include("railcast.dashboards.urls", namespace="run")),
    path("shared/<slug:secret>/", include("railcast.dashboards.urls", namespace="shared")),
    path("api/v1/", include("railcast.api.urls")),
    path("healthz", healthz, name="healthz"),
]
