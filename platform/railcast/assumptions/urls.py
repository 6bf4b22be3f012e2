from django.urls import path

from railcast.assumptions import views

_VERSION = "scenarios/<int:scenario_id>/versions/<int:number>/"

urlpatterns = [
    path(_VERSION + "typical/", views.switch_version, name="typical-version"),
    path(_VERSION + "saved-assumptions/", views.save, name="save-assumptions"),
    path("runs/<int:run_id>/typical/", views.run_again, name="typical-run"),
    path("comparisons/<int:comparison_id>/typical/", views.compare, name="typical-comparison"),
    path("sweeps/<int:sweep_id>/typical/", views.sweep_again, name="typical-sweep"),
    path("studies/<int:study_id>/typical/", views.study_again, name="typical-study"),
    path("assessments/<int:assessment_id>/typical/", views.assess, name="typical-assessment"),
]
