from django.contrib.auth.views import LogoutView
from django.urls import path

from railcast.accounts import administration, team_pages, views

urlpatterns = [
    path("welcome/<str:token>/", views.first_account, name="first-account"),
    path("sign-in/", views.sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("users/", administration.users, name="users"),
    path("users/<int:user_id>/", administration.user, name="user"),
    path("teams/", team_pages.all_teams, name="teams"),
    path("teams/<int:team_id>/", team_pages.team, name="team"),
    path("teams/<int:team_id>/delete/", team_pages.delete_team, name="delete-team"),
    path(
        "teams/<int:team_id>/members/<int:user_id>/remove/",
        team_pages.remove_member,
        name="remove-member",
    ),
]
