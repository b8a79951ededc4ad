import json
import shutil
import subprocess
import time

import pytest
from axe_playwright_python.sync_playwright import Axe
from werkzeug.test import Client

from pipeline.app.home import Home, key_of
from pipeline.app.site import Site
from pipeline.edit.opening import load_for_editing
from pipeline.edit.workspace import Workspace
from tests.helpers import COMMAND, ROOT


class Refused(Exception):
    def __init__(self, response):
        super().__init__(response.text)
        self.status = response.status_code


class App:
    """The app as its page talks to it, without a socket. A second one is a second app."""

    def __init__(self, folder, config=None):
        self.home = Home(folder)
        self.site = Site(self.home, 80, "secret")
        self.client = Client(self.site.flask)
        self.site.project = self.home.remember(config.resolve()) if config else ""

    def post(self, path, data, **query):
        response = self.client.post(path, data=data, query_string={"token": "secret"} | query)
        if response.status_code != 200:
            raise Refused(response)
        return response

    def __call__(self, route, /, **values):
        reply = self.post(f"/api/{route}", json.dumps(values)).json
        if "project" in reply:
            self.site.project = reply["project"]
        self.status = reply.get("status")
        return reply["answer"] if self.status else reply

    def upload(self, name, content):
        return self.post("/upload", content, name=name).json["file"]

    def download(self, name, **values):
        return self.post(f"/file/{name}", json.dumps(values)).data

    def edit(self, table, *cells):
        stamp = self("table", table=table)["stamp"]
        return self("table/edit", table=table, stamp=stamp, label="an edit", cells=cells)

    def rows(self, table):
        shown = self("table", table=table)
        keys = [column["key"] for column in shown["columns"]]
        return {
            number: {key: cell for key, cell in zip(keys, cells, strict=False) if cell}
            for number, cells in shown["rows"]
        }

    def configure(self, **values):
        values = {key.replace("__", "."): value for key, value in values.items()}
        return self("settings/save", stamp=self("settings")["stamp"], values=values)["faults"]

    def order(self, name, **values):
        """One of Adjust's, from a page that is up to date."""
        self("status")
        return self(f"adjust/{name}", seen=self.status["stamp"], **values)

    def pins(self):
        return self("adjust")["editing"]["pins"]

    def blocks(self):
        blocks = self("adjust")["blocks"]
        keys = ("meeting", "day", "start", "length", "room")
        return [[block[key] for key in keys] for block in blocks]

    def wait(self):
        while self("status") or self.status["progress"]:
            time.sleep(0.1)
        return self("solve")

    def solve(self, kind="solve"):
        self("solve/start", kind=kind, seconds=600)
        return self.wait()


class Editor(App):
    """As `urnik edit` starts it."""

    def __init__(self, config, out, timetable=None, since=None):
        super().__init__(out.parent / "home")
        out.mkdir(exist_ok=True)
        self.workspace = Workspace(config, out, since)
        self.workspace.open(
            timetable and load_for_editing(self.workspace.reading().project, timetable)
        )
        self.site.project = key_of(self.workspace.path)
        self.home.workspaces[self.site.project] = self.workspace


@pytest.fixture
def app_on(tmp_path):
    return lambda config=None: App(tmp_path / "home", config)


def shipped(name, folder):
    """Copies a project of `configs/` into a folder of its own. Returns the config's path."""
    shutil.copytree(ROOT / "data" / name, folder / "data")
    text = (ROOT / "configs" / f"{name}.yaml").read_text(encoding="utf-8")
    config = folder / "config.yaml"
    config.write_text(text.replace(f"../data/{name}", "data"), encoding="utf-8")
    return config


@pytest.fixture(params=["department", "department-choices"])
def project_of_each_kind(request, tmp_path):
    """The config of a plain project, and of one with choices. Its folder has its name."""
    return shipped(request.param, tmp_path / request.param)


class Running:
    """`urnik app` as a process, which can be killed and started again."""

    def __init__(self, folder):
        self.folder = folder
        self.start()

    def start(self):
        words = [*COMMAND, "app", self.folder, "--no-browser"]
        self.process = subprocess.Popen(words, cwd=ROOT, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def visit(browser):
    """Starts the app on a folder, and gives its page. The page's `server` is the process."""
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(100_000)
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    servers, faults = [], []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    local = ("http://127.0.0.1", "file:", "blob:")
    context.on("request", lambda asked: asked.url.startswith(local) or faults.append(asked.url))

    def visit(folder):
        servers.append(Running(folder))
        page = context.new_page()
        page.goto(servers[-1].address)
        page.server = servers[-1]
        return page

    yield visit
    context.close()
    for server in servers:
        server.kill()
    assert not faults


def is_accessible(page):
    found = Axe().run(page).response["violations"]
    serious = {
        each["id"]: [node["html"][:200] for node in each["nodes"][:3]]
        for each in found
        if each["impact"] in ("serious", "critical")
    }
    assert not serious
    return True
