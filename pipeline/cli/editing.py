"""`urnik edit`."""

import contextlib
import threading
import webbrowser
from argparse import Namespace

from loguru import logger

from pipeline import api
from pipeline.edit.desk import Desk
from pipeline.edit.server import Editor
from pipeline.read.project import Project
from stages.timetable import Timetable


def edit(options: Namespace, project: Project, timetable: Timetable) -> int:
    editor = Editor(options.port)
    found = (path for name in ("timetable.csv", "partial.csv") if (path := options.out / name).is_file())
    if not options.timetable and (path := next(found, None)):
        timetable = api.load_timetable(project, path, outdated=True)
    editor.desk = Desk(options.problem, project, timetable, options.out)
    print(editor.address, flush=True)
    logger.info("the editor is running; Ctrl-C ends it, and the draft stays in {}", options.out)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=(editor.address,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        editor.server.serve_forever()
    with editor.lock:
        if job := editor.desk.improving:
            job.stop()
            job.thread.join(3)
            editor.desk.status()
    return 0
