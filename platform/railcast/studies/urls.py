from django.urls import include, path

from railcast.studies import tabs, views

_OF_A_SCENARIO = [
    path("calibration/", tabs.calibrations, name="calibrations"),
    path("advice/", tabs.advice, name="advice"),
    path("capacity/", tabs.capacity, name="capacity"),
    path("versions/<int:number>/capacity/", tabs.measure_capacity, name="measure-capacity"),
    path("versions/<int:number>/calibrate/", tabs.calibrate, name="calibrate"),
    path("versions/<int:number>/advise/", tabs.advise, name="advise"),
]
_OF_A_STUDY = [
    path("", views.page, name="study"),
    path("progress/", views.progress, name="study-progress"),
    path("cancel/", views.cancel, name="cancel-study"),
    path("version/", views.make_version, name="study-version"),
    path("variant/", views.make_variant, name="study-variant"),
    path("files/<str:file_name>", views.file, name="study-file"),
    path("delete/", views.delete, name="delete-study"),
]
urlpatterns = [
    path("scenarios/<int:scenario_id>/", include(_OF_A_SCENARIO)),
    path("studies/<int:study_id>/", include(_OF_A_STUDY)),
]
