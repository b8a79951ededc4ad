"""`urnik app` and `urnik edit`."""

import threading
import webbrowser
from argparse import Namespace

from loguru import logger

from pipeline import api
from pipeline.app import solving
from pipeline.app.home import Home, config_at, key_of
from pipeline.app.server import Address, Server
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError
from pipeline.read.project import Project
from pipeline.settings import DEFAULT_SECONDS
from pipeline.write.output import RESULTS, Output
from stages.messages import Message, Place
from stages.timetable import Timetable


def _serve(options: Namespace, server: Server, address: Address) -> int:
    print(address, flush=True)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=(str(address),), daemon=True).start()
    logger.info("Urnik is running; Ctrl-C ends it, and your work is kept")
    server.serve()
    return 0


def app(options: Namespace) -> int:
    given = options.DIR
    config = given and config_at(given)
    if given and not config and given.is_file():
        cause = Message("is not a project; leave it out, and drop it on the start screen")
        raise InputError(cause.at(Place(str(given))))
    home = Home(None if config else given)
    address = Address(str(config or home.folder))
    # A second click on the shortcut leads back to the app that the first has started.
    if not options.port and not options.no_browser and address.is_served():
        print(address, flush=True)
        webbrowser.open(str(address))
        return 0
    server = Server(home, address, options.port)
    if config:
        server.site.project = home.remember(config)
    return _serve(options, server, address)


def edit(options: Namespace, project: Project, timetable: Timetable) -> int:
    home, workspace = Home(), Workspace(options.problem, options.out, options.since)
    address = Address(f"{options.problem.resolve()} {options.out.resolve()}")
    server = Server(home, address, options.port)
    Output(options.out, RESULTS, project.inputs)  # which fails now if Save would
    api.check_since(project, options.since)
    workspace.open(timetable if options.timetable else None)
    draft = workspace.draft
    is_blank = not draft.timetable.entries and not draft.done and not workspace.job.task
    if is_blank and project.problem.meetings:
        solving.start(workspace, "improve", project.settings.time_limit or DEFAULT_SECONDS)
    server.site.project = key_of(workspace.path)
    home.workspaces[server.site.project] = workspace
    return _serve(options, server, address)
