from django.urls import path

from railcast.comparisons import views

urlpatterns = [
    path("comparisons/<int:comparison_id>/", views.comparison, name="comparison"),
    path("comparisons/<int:comparison_id>/differences.csv", views.differences, name="differences"),
    path(
        "comparisons/<int:comparison_id>/road_differences.csv",
        views.road_differences,
        name="road-differences",
    ),
    path("comparisons/<int:comparison_id>/unmatched.csv", views.unmatched, name="unmatched"),
    path(
        "comparisons/<int:comparison_id>/passenger_gains.csv",
        views.passenger_gains,
        name="passenger-gains",
    ),
    path("comparisons/<int:comparison_id>/report.html", views.report, name="comparison-report"),
    path("comparisons/<int:comparison_id>/delete/", views.delete, name="delete-comparison"),
    path("sweeps/<int:sweep_id>/", views.sweep, name="sweep"),
    path("sweeps/<int:sweep_id>/cancel/", views.cancel, name="cancel-sweep"),
]
