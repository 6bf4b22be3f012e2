from django.urls import include, path

from railcast.federations import tab, views

_OF_A_SCENARIO = [
    path("cosimulation/", tab.federation, name="federation"),
    path("versions/<int:number>/cosimulate/", tab.start, name="cosimulate"),
    path("versions/<int:number>/export.fmu", tab.export, name="export-fmu"),
]
_OF_A_COSIMULATION = [
    path("", views.page, name="cosimulation"),
    path("progress/", views.progress, name="cosimulation-progress"),
    path("stop/", views.stop, name="stop-cosimulation"),
    path("cancel/", views.cancel, name="cancel-cosimulation"),
    path("files/<path:file_path>", views.file, name="cosimulation-file"),
    path("results.zip", views.all_files, name="cosimulation-files"),
    path("delete/", views.delete, name="delete-cosimulation"),
]
urlpatterns = [
    path("scenarios/<int:scenario_id>/", include(_OF_A_SCENARIO)),
    path("cosimulations/<int:cosimulation_id>/", include(_OF_A_COSIMULATION)),
]
