"""A program that uses the API."""

import httpx

from tests.service.installation import wait_for

_UNDER_WAY = ("checking", "reading", "queued", "running", "stopping")


class Program(httpx.Client):
    def __init__(self, url, token):
        headers = {"Authorization": f"Bearer {token}"}
        super().__init__(base_url=f"{url}/api/v1", headers=headers, timeout=120, trust_env=False)

    def read(self, path, **query):
        return self.get(path, params=query).raise_for_status().json()

    def add(self, path, **body):
        answer = self.post(path, json=body)
        assert answer.is_success, answer.text
        return answer.json()

    def ended(self, path):
        return wait_for(lambda: (found := self.read(path))["status"] not in _UNDER_WAY and found)

    def upload(self, files, name="Test"):
        """Returns the scenario's path, without waiting for its check."""
        parts = [("files", each) for each in files.items()]
        answer = self.post("/scenarios", data={"name": name}, files=parts).raise_for_status()
        return f"/scenarios/{answer.json()['id']}"

    def start_run(self, scenario, **options):
        return f"/runs/{self.add(f'{scenario}/runs', **({'replications': 3} | options))['id']}"

    def run(self, scenario, **options):
        path = self.start_run(scenario, **options)
        assert self.ended(path)["status"] == "done"
        return path
