from django.urls import path

from railcast.observations import side_by_side, views

urlpatterns = [
    path("scenarios/<int:scenario_id>/observed/", views.sets, name="observed-sets"),
    path("scenarios/<int:scenario_id>/observed/upload/", views.upload, name="upload-observed"),
    path("observed/<int:observed_id>/", views.report, name="observed"),
    path("observed/<int:observed_id>/read/", views.read, name="read-observed"),
    path("observed/<int:observed_id>/download/", views.table, name="download-observed"),
    path("observed/<int:observed_id>/delete/", views.delete, name="delete-observed"),
    path("runs/<int:run_id>/against-observed/", side_by_side.side_by_side, name="side-by-side"),
]
