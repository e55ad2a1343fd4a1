"""The app command."""

from __future__ import annotations

import threading
import warnings
import webbrowser
from contextlib import suppress
from importlib.util import find_spec

from .._errors import FairClusterWarning, InputError, MissingExtraError
from .options import Options


def run(options: Options) -> str:
    if not (find_spec("flask") and find_spec("waitress")):
        raise MissingExtraError(
            "The page needs Flask and waitress. Install them with this package's extra, "
            'nx_fair_cluster[app]. In the project\'s folder, type: pip install ".[app]"'
        )
    if not 0 <= options.port < 2**16:
        raise InputError(f"--port must be between 1 and 65535, not {options.port}.")
    from .._app.server import listen
    from .._app.work import Work

    work = Work()
    try:
        server, address = listen(options.port, work)
    except OSError as error:
        raise InputError(
            f"Port {options.port} cannot be used ({error.strerror}). Leave out --port."
        ) from None
    warnings.simplefilter("ignore", FairClusterWarning)  # the page says the same
    with suppress(KeyboardInterrupt):  # Ctrl-C may come the moment that the address is out
        print(f"The page is at {address}\nKeep this window open. Ctrl-C here ends it.", flush=True)
        if options.browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.run()
    work.end()
    return "The page has ended. Only what you downloaded is kept."
