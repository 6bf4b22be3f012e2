"""Signing in, passwords and user administration."""

from tests.service.visitor import PASSWORD, Visitor, words


def is_signed_in(visitor):
    return visitor.get("/").url.path == "/"


def test_signing_in_and_out(service, planner):
    visitor = Visitor(service.url)
    assert not is_signed_in(visitor)
    assert "correct username and password" in words(visitor.sign_in(planner.user.username, "no"))
    visitor.sign_in(planner.user.username)
    assert is_signed_in(visitor)
    visitor.send_form("/sign-out/")
    assert not is_signed_in(visitor)


def test_five_wrong_passwords_lock_an_account_until_an_administrator_opens_it(service, new_user):
    visitor, user = Visitor(service.url), new_user().user
    statuses = [visitor.sign_in(user.username, "guess").status_code for _ in range(5)]
    assert statuses == [200, 200, 200, 200, 429]
    assert "Too many attempts" in words(visitor.sign_in(user.username))
    new_user(is_superuser=True).send_form(f"/users/{user.id}/", is_active="on")
    visitor.sign_in(user.username)
    assert is_signed_in(visitor)


def test_a_new_password_needs_the_old_one_and_ends_other_sessions(service, planner):
    elsewhere = Visitor(service.url)
    elsewhere.sign_in(planner.user.username)
    new = {"new_password1": "nine-red-trams", "new_password2": "nine-red-trams"}
    assert "incorrectly" in words(planner.send_form("/account/", old_password="guess", **new))
    assert "is changed" in words(planner.send_form("/account/", old_password=PASSWORD, **new))
    assert not is_signed_in(elsewhere)
    elsewhere.sign_in(planner.user.username, "nine-red-trams")
    assert is_signed_in(elsewhere)


def test_an_administrator_adds_a_user_and_shuts_them_out(service, new_user):
    administrator, visitor = new_user(is_superuser=True), Visitor(service.url)
    weak = administrator.send_form("/users/", username="olga", password1="1234", password2="1234")
    assert "too short" in words(weak)
    assert 'value="olga"' in weak.text
    administrator.send_form("/users/", username="olga", password1=PASSWORD, password2=PASSWORD)
    visitor.sign_in("olga")
    assert visitor.get("/users/").status_code == 403
    olga = type(administrator.user).objects.get(username="olga")
    administrator.send_form(f"/users/{olga.id}/", email="")
    assert not is_signed_in(visitor)


def test_an_administrator_cannot_shut_themselves_out(new_user):
    administrator = new_user(is_superuser=True)
    assert administrator.send_form(f"/users/{administrator.user.id}/").url.path == "/users/"
    administrator.user.refresh_from_db()
    assert (administrator.user.is_superuser, administrator.user.is_active) == (True, True)


def test_a_form_from_another_site_is_refused(planner):
    assert planner.post("/sign-out/").status_code == 403
    assert is_signed_in(planner)
