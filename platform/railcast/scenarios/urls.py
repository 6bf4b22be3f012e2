from django.urls import include, path

from railcast.scenarios import files, library, views

_OF_ONE = [
    path("", views.scenario, name="scenario"),
    path("versions/<int:number>/", views.scenario, name="version"),
    path("versions/<int:number>/status/", views.status, name="version-status"),
    path("rename/", views.rename, name="rename-scenario"),
    path("delete/", views.delete, name="delete-scenario"),
    path("files/", files.replace, name="replace-files"),
    path("files/<int:file_id>/", files.view_file, name="file"),
    path("files/<int:file_id>/download/", files.download_file, name="download-file"),
    path("files/<int:file_id>/remove/", files.remove, name="remove-file"),
]
urlpatterns = [
    path("", library.library, name="library"),
    path("scenarios/new/", library.upload, name="upload"),
    path("scenarios/templates.zip", library.templates, name="templates"),
    path("scenarios/example.zip", library.example, name="example"),
    path("scenarios/<int:scenario_id>/", include(_OF_ONE)),
]
