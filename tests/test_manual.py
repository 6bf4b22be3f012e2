"""The manual's commands work as they are written, and its links and paths lead somewhere."""

import os
import re
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import httpx
import pytest
from typer.main import get_command

import simcore
from railcast.cli import app
from simcore.edits.kinds import KINDS
from simcore.inputs.settings.keys import Section, Settings
from tests.building import drive
from tests.manual import PAGES, ROOT, anchors, blocks, prose

SERVING = re.compile(r"^make run\b.*\n", re.MULTILINE)
SOURCES = ("simcore", "platform", "frontend", "tests", "benchmarks", "docker")
MOST_WORDS = 27_000


@pytest.fixture
def checkout(tmp_path):
    """Installed already, with the tools of this test, and with one test of its own."""
    folder = tmp_path / "checkout"
    (folder / ".venv/bin").mkdir(parents=True)
    (folder / "tests").mkdir()
    for name in ("Makefile", "pyproject.toml", "constraints.txt", "tests/install-browser.sh"):
        (folder / name).symlink_to(ROOT / name)
    for name in ("railcast", "pytest"):
        (folder / ".venv/bin" / name).symlink_to(Path(sys.executable).with_name(name))
    (folder / ".venv/bin/activate").write_text('PATH="$PWD/.venv/bin:$PATH"')
    (folder / ".venv/installed").touch()
    (folder / "tests/test_one.py").write_text("import simcore\ndef test(): assert simcore.__all__")
    return folder


def shell(script, folder):
    inherited = ("MAKE", "PYTEST_", "RAILCAST_DATA", "RAILCAST_STAGE_CACHE", "DJANGO_")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(inherited)}
    return subprocess.Popen(
        ["sh", "-ec", script],
        cwd=folder,
        env=environment | {"RAILCAST_DATA": str(folder / "data"), "PORT": "0", "WORKERS": "0"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )


def follow(page, folder):
    """All but `make run`, which does not end by itself."""
    process = shell(SERVING.sub("", "".join(blocks(page, "sh"))), folder)
    output, _ = process.communicate()
    assert process.returncode == 0, output
    return output.replace("\u00a0", " ")


def test_the_readmes_commands_run_the_tests_and_write_a_report(checkout):
    assert "1 passed" in follow("README.md", checkout)
    assert "on time" in (checkout / "out/report.html").read_text(encoding="utf-8")


def test_the_tutorial_prints_what_it_says(checkout):
    output = follow("docs/tutorial.md", checkout)
    shown = "".join(blocks("docs/tutorial.md", "text")).splitlines()
    assert shown
    assert [line for line in shown if line not in output] == []
    assert (checkout / "lost/lost_time.csv").read_text().splitlines()[1].split(",")[1] == "123"
    assert (checkout / "sweep/report.html").exists()


def test_the_manuals_diversion_takes_the_citys_trams_round_the_library(city_folder):
    [text] = [block for block in blocks("docs/what-if.md", "toml") if '"divert"' in block]
    city = simcore.load_scenario(city_folder, {"timetable.from": "07:30", "timetable.to": "08:30"})
    closed = city.with_edits(tomllib.loads(text)["edit"])
    assert closed.findings == ()
    usual, diverted = (drive(each).visits for each in (city, closed))
    missed = usual.join(diverted, on=["trip", "stop"], how="anti")
    assert {city.stop_name(stop) for stop in missed["stop"]} == {"Library"}
    assert set(missed["line"]) == {"1", "4", "7"}
    assert missed.height >= 3 * 2 * (20 // 6)  # lines, directions, and a trip every 6 of 20 minutes
    # 440 m more, and four curves, take far less than waiting for the track would.
    assert (diverted["arrival"] - diverted["scheduled_arrival"]).max() < 5 * 60


def test_make_run_prints_a_link_that_creates_the_first_account(checkout):
    [command] = SERVING.findall("".join(blocks("README.md", "sh")))
    with shell(command, checkout) as process:
        try:
            links = (re.search(r"http\S+/welcome/\S+", line) for line in process.stdout)
            page = httpx.get(next(filter(None, links))[0], trust_env=False, timeout=120)
        finally:
            os.killpg(process.pid, signal.SIGINT)  # as Ctrl-C does
            rest = process.stdout.read()
    assert "Create the account" in page.text
    assert "Traceback" not in rest


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_source_path_exists(page):
    """A path starts at the repository's root, or is the end of a Python file's path."""
    named = re.findall(r"`([\w./-]+)`", prose(page))
    from_root = {path for path in named if path.startswith(tuple(f"{top}/" for top in SOURCES))}
    assert sorted(path for path in from_root if not (ROOT / path).exists()) == []
    files = [*ROOT.glob("*.py"), *(file for top in SOURCES for file in (ROOT / top).rglob("*.py"))]
    endings = {path for path in named if path.endswith(".py")} - from_root
    assert sorted(end for end in endings if not any(file.match(end) for file in files)) == []


def test_every_page_and_every_command_is_listed():
    readme, commands = prose(ROOT / "README.md"), prose(ROOT / "docs/commands.md")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
    listed = re.findall(r"`(?:railcast )?([a-z]+)", commands.partition("The exit status")[0])
    assert set(get_command(app).commands) - set(listed) == set()


def test_every_option_and_every_public_name_is_in_the_manual():
    manual = " ".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert set(options(get_command(app))) - set(re.findall(r"--[\w-]+", manual)) == set()
    named = re.findall(r"`(\w+)", prose(ROOT / "docs/commands.md"))
    assert set(simcore.__all__) - set(named) == set()


def options(command):
    for parameter in command.params:
        yield from (name for name in parameter.secondary_opts or parameter.opts if "--" in name)
    for each in getattr(command, "commands", {}).values():
        yield from options(each)


def keys(section, prefix=""):
    for name, field in section.model_fields.items():
        if isinstance(field.default, Section):
            yield from keys(type(field.default), f"{prefix}{name}.")
        else:
            yield prefix + (field.alias or name)


def words_in_code(text):
    return {word for code in re.findall(r"`([^`]+)`", text) for word in re.findall(r"[\w.]+", code)}


def test_every_setting_is_listed():
    """The columns of observed data are named where that data is described."""
    listed = words_in_code(prose(ROOT / "docs/settings.md"))
    columns = words_in_code(prose(ROOT / "docs/calibration.md"))
    listed |= {f"observed.columns.{column}" for column in columns}
    assert set(keys(Settings)) - listed == set()


def test_every_kind_of_edit_is_listed_with_its_keys():
    edits = prose(ROOT / "docs/edits.md")
    assert set(re.findall(r"\*\*`(\w+)`\*\*", edits)) == set(KINDS)
    # Lights and signals take the columns of their tables.
    named = words_in_code(edits + prose(ROOT / "docs/tables.md"))
    assert {key for kind in KINDS.values() for key in keys(kind)} - named == set()


def test_the_manual_stays_short():
    """Words are counted as `wc -w` does, with code and the bars of tables."""
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in PAGES) <= MOST_WORDS
