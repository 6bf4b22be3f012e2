"""Fills a release's installation with one of everything, and notes what it shows of that."""

import hashlib
import html
import io
import re
import zipfile
from pathlib import Path
from urllib.parse import parse_qs, urljoin, urlsplit

from tests.service.installation import wait_for
from tests.service.visitor import number_in

_LINK = re.compile(r'<a [^>]*?href="([/?][^"#]*)')
_LIMIT = {"kpi": "late", "bound": "at_most", "value": 1}
_RARELY = {"name": "Rare", "schedule": "0 0 29 2 *", "thresholds": [_LIMIT], "replications": 2}


def _files_of(folder):
    return {file.name: file.read_bytes() for file in sorted(Path(folder).iterdir())}


def ended_work(api, scenarios):
    """Returns the API's paths of data, and those of files."""
    names = ("town", "equipped", "street", "feed", "ring", "crossing")
    uploads = [api.upload(_files_of(scenarios / name), name) for name in names]
    town, equipped, street, feed, ring, crossing = uploads
    invalid = api.upload({"notes.csv": b"no,table\n"}, "invalid")
    runs = [api.run(each, replications=2) for each in (town, equipped, street, feed)]
    longer, busier = {"kind": "halting", "value": 9}, {"kind": "road_demand", "percent": 20}
    variants, jobs = [], [api.start_run(ring, replications=1)]
    for base, edit in ((town, longer), (street, busier)):
        variants.append(_add(api, f"{base}/versions/1/variants", "scenarios", edits=[edit]))
        jobs.append(_add(api, f"{variants[-1]}/comparisons", base=number_in(base), replications=2))
    swept = {"edit": {"kind": "halting"}, "varied": "value", "values": [5, 10], "replications": 2}
    sweep = _add(api, f"{town}/sweeps", **swept)
    wait_for(lambda: not api.read(sweep)["is_active"])
    for table in (b"no,table\n1,2\n", (scenarios / "observed.csv").read_bytes()):
        api.ended(observed := _add_observed(api, town, table))
        jobs.append(observed)
    fit = _add(api, f"{town}/calibrations", "studies", observed=number_in(observed))
    advice = _add(api, f"{town}/advice", "studies", replications=2)
    federated = _add(api, f"{crossing}/cosimulations", cases=["main"], replications=1)
    jobs += [fit, advice, federated]
    ended = {job: api.ended(job) for job in jobs}
    variants.append(_add(api, f"{advice}/variants", "scenarios"))
    assessment = _add(api, f"{equipped}/assessments", **_RARELY)
    api.add(f"{assessment}/outcomes")
    wait_for(lambda: api.read(f"{assessment}/outcomes")["items"][0]["status"] == "passed")
    team = _add(api, "/teams", name="Planning")
    api.add(f"{runs[0]}/links")
    for each in (town, *variants):
        api.ended(each)

    data = [*uploads, invalid, *variants, *runs, *jobs, sweep, team]
    data += [assessment, f"{assessment}/outcomes"]
    data += [f"{each}/versions/1{part}" for each in uploads[:4] for part in ("", "/network")]
    parts = ("kpis", "kpis?line=1&start=25200&end=30600", "losses", "directions", "motion?trip=T1")
    data += [f"{run}/{part}" for run in runs[:3] for part in parts]
    data += [f"{runs[0]}/against/{number_in(observed)}", f"{town}/sharing", f"{runs[0]}/links"]
    files = [f"{run}/{name}" for run in runs for name in ("kpis.csv", "stop_visits.csv")]
    files += [f"{runs[2]}/{name}" for name in ("road_kpis.csv", "sensor_counts.csv")]
    files += [f"{jobs[1]}/differences.csv", f"{jobs[2]}/road_differences.csv"]
    files += [f"{each}/versions/1/export.zip" for each in (equipped, variants[0])]
    files += [f"{observed}/download", f"{federated}/results.zip"]
    files += [f"{job}/files/{name}" for job in (fit, advice) for name in ended[job]["downloads"]]
    return data, files


def queued_work(api, scenarios, base):
    """Returns an assessment, and the status that each job will end with."""
    absent = b'federate = [{ name = "controller", fmu = "absent.fmu", step = 60 }]'
    other = api.upload(_files_of(scenarios / "town") | {"federation.toml": absent})
    assessment = _add(api, f"{base}/assessments", **_RARELY)
    api.add(f"{assessment}/outcomes")
    return assessment, {
        other: "ready",
        api.start_run(other): "done",
        _add_observed(api, other, (scenarios / "observed.csv").read_bytes()): "ready",
        _add(api, f"{other}/comparisons", base=number_in(base), replications=2): "done",
        _add(api, f"{other}/advice", "studies", replications=2): "done",
        _add(api, f"{other}/cosimulations"): "failed",
    }


def digest(content):
    """Of a file, or of the files in a zip, whose own bytes hold the time of day."""
    if zipfile.is_zipfile(packed := io.BytesIO(content)):
        archive = zipfile.ZipFile(packed)
        return {name: digest(archive.read(name)) for name in archive.namelist()}
    return hashlib.sha256(content).hexdigest()[:16]


def browse(visitor, paths, kind_of):
    """Opens these and follows their links, to one page of each kind. Returns each one's status."""
    waiting, kinds, statuses = list(paths), {kind_of(path) for path in paths}, {}
    for path in waiting:
        page = visitor.get(path)
        statuses[path] = page.status_code
        is_page = "text/html" in page.headers.get("content-type", "")
        for link in _LINK.findall(page.text) if is_page else ():
            if (kind := kind_of(link := urljoin(path, html.unescape(link)))) not in kinds:
                kinds.add(kind)
                waiting.append(link)
    return statuses


def path_and_keys(link):
    """Pages that differ only in the values of their query are of one kind."""
    parts = urlsplit(link)
    return parts.path, *sorted(parse_qs(parts.query))


def _add(api, path, kind=None, **body):
    return f"/{kind or path.rpartition('/')[2]}/{api.add(path, **body)['id']}"


def _add_observed(api, scenario, table):
    answer = api.post(f"{scenario}/observed", files={"files": ("days.csv", table)})
    return f"/observed/{answer.raise_for_status().json()['id']}"
