from django.urls import path

from railcast.runs import views

urlpatterns = [
    path("scenarios/<int:scenario_id>/versions/<int:number>/run/", views.start, name="start-run"),
    path("runs/<int:run_id>/progress/", views.progress, name="progress"),
    path("runs/<int:run_id>/cancel/", views.cancel, name="cancel-run"),
    path("runs/<int:run_id>/delete/", views.delete, name="delete-run"),
]
