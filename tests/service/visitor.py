"""Someone who uses the pages, without a browser."""

import html
import json
import re

import httpx

from tests.service.installation import wait_for

PASSWORD = "seven-blue-trams"


class Visitor(httpx.Client):
    def __init__(self, url):
        super().__init__(base_url=url, follow_redirects=True, timeout=120, trust_env=False)

    def send_form(self, path, files=None, **fields):
        if "csrftoken" not in self.cookies:
            self.get("/sign-in/")
        parts = [("files", (name, content)) for name, content in (files or {}).items()]
        token = {"csrfmiddlewaretoken": self.cookies["csrftoken"]}
        return self.post(path, data=fields | token, files=parts)

    def sign_in(self, name, password=PASSWORD):
        return self.send_form("/sign-in/", username=name, password=password)

    def create_first_account(self, link, name="first"):
        return self.send_form(link, username=name, password1=PASSWORD, password2=PASSWORD)

    def page_without(self, path, *words):
        def loaded():
            page = self.get(path)
            assert page.status_code == 200, page.text
            return not any(word in page.text for word in words) and page

        return wait_for(loaded)

    def checked(self, path):
        return self.page_without(path, "Generating the model…")

    def upload(self, files, name="Test"):
        """Returns the scenario's path, once a worker has checked it."""
        return self.checked(self.send_form("/scenarios/new/", files, name=name).url.path).url.path

    def start_run(self, scenario, version=1, **fields):
        fields = {"replications": 3, "seed": 1} | fields
        return self.send_form(f"{scenario}versions/{version}/run/", **fields).url.path

    def ended(self, path):
        return self.page_without(path, "<progress")

    def run(self, scenario, version=1, **fields):
        """Returns the run's path, once it has ended."""
        return self.ended(self.start_run(scenario, version, **fields)).url.path


def words(page):
    """The text that a reader sees."""
    return _text_of(page.text)


def table_rows(page):
    """The text of each cell, row by row."""
    return [
        [_text_of(cell) for cell in re.findall(r"<t[dh]\b.*?</t[dh]>", row, flags=re.S)]
        for row in re.findall(r"<tr\b.*?</tr>", page.text, flags=re.S)
    ]


def _text_of(markup):
    text = re.sub(r"<script.*?</script>|<[^>]+>", "", markup, flags=re.S)
    return " ".join(html.unescape(text).split())


def figures(page):
    found = re.findall(r'<figure[^>]*><script type="application/json">(.*?)</script>', page.text)
    return [json.loads(each) for each in found]


def tile(page, kpi):
    return html.unescape(re.search(rf'data-kpi="{kpi}">(.*?) <small', page.text)[1])


def number_in(path):
    return int(re.search(r"\d+", path)[0])
