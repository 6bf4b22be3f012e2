from django.urls import path

from railcast.runs import views

urlpatterns = [
    path("progress/", views.progress, name="progress"),
    path("cancel/", views.cancel, name="cancel-run"),
    path("delete/", views.delete, name="delete-run"),
    path("links/", views.make_link, name="make-link"),
    path("links/<int:link_id>/revoke/", views.revoke_link, name="revoke-link"),
]
