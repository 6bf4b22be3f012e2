from django.urls import path

from railcast.schedules import views

urlpatterns = [
    path("assessments/", views.assessments, name="assessments"),
    path("scenarios/<int:scenario_id>/assessments/new/", views.add, name="add-assessment"),
    path("assessments/<int:assessment_id>/", views.assessment, name="assessment"),
    path("assessments/<int:assessment_id>/change/", views.change, name="change-assessment"),
    path("assessments/<int:assessment_id>/run/", views.run_now, name="assess-now"),
    path("assessments/<int:assessment_id>/delete/", views.delete, name="delete-assessment"),
]
