"""The option `--quick`, which leaves out tests by what they need."""

from hypothesis import settings

_COSTLY_FIXTURES = {"service", "checkout", "browser", "shared"}
_SHARE_OF_EXAMPLES, _FEWEST_EXAMPLES = 0.2, 4


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="only tests that need no server, browser or real city, and are not marked long",
    )


def pytest_ignore_collect(collection_path, config):
    """The service's tests all need its servers, and importing them sets up Django."""
    is_service = collection_path == config.rootpath / "tests" / "service"
    return True if is_service and config.getoption("quick") else None


def pytest_collection_modifyitems(config, items):
    if not config.getoption("quick"):
        return
    config.hook.pytest_deselected(items=[item for item in items if _is_costly(item)])
    items[:] = [item for item in items if not _is_costly(item)]
    for test in {item.function for item in items}:
        _try_fewer_examples(test)


def _is_costly(item):
    """`fixturenames` also holds the fixtures that a test's fixtures use."""
    return item.get_closest_marker("long") or _COSTLY_FIXTURES.intersection(item.fixturenames)


def _try_fewer_examples(test):
    """No profile can do this, since a property test's own `settings` outrank it."""
    if getattr(test, "is_hypothesis_test", False):
        own = test._hypothesis_internal_use_settings
        count = max(round(own.max_examples * _SHARE_OF_EXAMPLES), _FEWEST_EXAMPLES)
        test._hypothesis_internal_use_settings = settings(own, max_examples=count)
