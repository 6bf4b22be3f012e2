"""Records the installed release: `python -m tests.releases.recording tests/releases/2`.

The folder must hold a scenarios.zip. What is recorded is never edited afterwards.
"""

import gzip
import json
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from tests.releases import installation, interface, script
from tests.service.installation import Command, serve
from tests.service.program import Program
from tests.service.visitor import PASSWORD, Visitor


def record_script(release, home):
    with chdir(home):
        for part in (script.with_commands, script.with_python, script.with_a_federation):
            _write(release / f"{part.__name__}.json.gz", sorted(set(part())))
        _write(release / "result_files.json.gz", sorted(set(script.result_files())))
    for part in (interface.commands, interface.python_names, interface.scenario_keys):
        _write(release / f"{part.__name__}.json.gz", sorted(set(part())))
    record_fmu(release, home / "out" / "town.fmu")
    for large in [*home.glob("out/**/*.html"), *home.glob("out/*.fmu")]:
        large.unlink()
    shutil.make_archive(release / "results", "zip", home / "out")


def record_fmu(release, file):
    """Railcast's own files in it. The rest is PythonFMU's, and partly native code."""
    with ZipFile(file) as fmu, ZipFile(release / "fmu.zip", "w", ZIP_DEFLATED) as own:
        for name in fmu.namelist():
            if not name.startswith(("binaries/", "resources/pythonfmu/")):
                own.writestr(name, fmu.read(name))


def record_service(release, home):
    data = home / "data"
    with serve(data, "--web-only") as service:
        url = service.url
        visitor = Visitor(url)
        visitor.create_first_account(service.first_link, "early")
        token = service.railcast("user", "add", "script", "--admin", check=True).stdout.split()[-1]
        api = Program(url, token)
        api.patch("/users/2", json={"password": PASSWORD}).raise_for_status()
        api.delete("/scenarios/1").raise_for_status()  # the example
        service.railcast("fmu", "add", home / "example" / "junction.fmu", check=True)
        visitor = Visitor(url)
        visitor.sign_in("script")
        with Command(data, "worker"):
            paths, files = installation.ended_work(api, home)
            pages = installation.browse(visitor, ["/"], installation.path_and_keys)
            stored = {
                "token": token,
                "answers": {path: api.get(path).raise_for_status().json() for path in paths},
                "files": {
                    path: installation.digest(api.get(path).raise_for_status().content)
                    for path in files
                },
                "pages": [path for path, status in pages.items() if status == 200],
            }
        stored["assessment"], stored["queued"] = installation.queued_work(api, home, paths[0])
        _write(release / "stored.json.gz", stored)
        _write(release / "routes.json.gz", sorted(set(interface.routes(api.read("/openapi.json")))))
        service.railcast("backup", release / "backup.dump", check=True)


def _write(file, content):
    file.write_bytes(gzip.compress(json.dumps(content, indent=0).encode(), mtime=0))


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        shutil.unpack_archive(folder / "scenarios.zip", scratch)
        record_script(folder, Path(scratch))
        record_service(folder, Path(scratch))
