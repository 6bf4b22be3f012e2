from django.urls import include, path

from railcast.recordings import views

_OF_A_RECORDING = [
    path("", views.page, name="recording"),
    path("change/", views.change, name="change-recording"),
    path("pause/", views.pause, {"is_paused": True}, name="pause-recording"),
    path("resume/", views.pause, {"is_paused": False}, name="resume-recording"),
    path("close/", views.close, name="close-recorded-day"),
    path("delete/", views.delete, name="delete-recording"),
]
urlpatterns = [path("scenarios/<int:scenario_id>/recording/", include(_OF_A_RECORDING))]
