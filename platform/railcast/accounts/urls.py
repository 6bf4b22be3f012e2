from django.contrib.auth.views import LogoutView
from django.urls import path

from railcast.accounts import administration, views

urlpatterns = [
    path("welcome/<str:token>/", views.first_account, name="first-account"),
    path("sign-in/", views.sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("account/", views.account, name="account"),
    path("users/", administration.users, name="users"),
    path("users/<int:user_id>/", administration.user, name="user"),
]
