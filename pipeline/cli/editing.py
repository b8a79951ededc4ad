"""`urnik edit`."""

import contextlib
import threading
import webbrowser
from argparse import Namespace

from loguru import logger

from pipeline.edit.server import Editor
from pipeline.edit.session import Session
from pipeline.read.project import Project
from stages.timetable import Timetable


def edit(options: Namespace, project: Project, timetable: Timetable) -> int:
    editor = Editor(options.port)
    given = timetable if options.timetable else None
    editor.session = Session(options.problem, project, given, options.out, options.since)
    print(editor.address, flush=True)
    logger.info("the editor is running; Ctrl-C ends it, and the draft stays in {}", options.out)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=(editor.address,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        editor.server.serve_forever()
    with editor.lock:
        editor.session.close()
    return 0
