"""The routes, and who may use them: only this computer's user, through the page itself."""

from __future__ import annotations

import inspect
import logging
import secrets
import socket
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

import waitress
from flask import Flask, Response, abort, jsonify, request, send_file, send_from_directory

from .. import FairClusterError
from . import opening, steps, view
from .opening import Step
from .state import State
from .upload import Upload
from .wording import CLASSES_BY, Mistake, for_page
from .work import Work

MOST_BYTES = 20_000_000  # of an upload
_HOST = "127.0.0.1"
_STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}  # Windows may differ
_POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_PAGE_POLICY = f"{_POLICY}; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:"
_REPORT_POLICY = f"{_POLICY}; style-src 'unsafe-inline'"
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# Each step's function, its name as Undo shows it, and the kinds of loss that are its purpose. The
# step's arguments may stand in those.
_OF_NAMES = ("corrections", "choices", "rules")
_STEPS: dict[str, tuple[Callable[..., State], str, tuple[str, ...]]] = {
    "no-answers": (lambda state: steps.answers(state, None), "removing the answers", ()),
    "no-friends": (steps.no_friends, "going on without friends", ()),
    "role": (steps.role, "the role of “{heading}”", ("role of {heading}", "choices", "rules")),
    "correct": (steps.correct, "the correction of “{name}”", _OF_NAMES),
    "uncorrect": (steps.uncorrect, "taking back the correction of “{name}”", _OF_NAMES),
    "classes": (steps.classes, "the change of the classes", ()),
    "move": (steps.move, "the move of {person}", ("all",)),
    "lock": (steps.lock, "the change of a lock", ("all",)),
}
_ACTIONS: dict[str, Callable[..., None]] = {
    "sample": lambda work: work.take(Step("opening the sample", steps.sample())),
    "tab": lambda work, tab: work.take(opening.other_tab(work.state, tab)),
    "accept": Work.accept,
    "dismiss": Work.dismiss,
    "make": lambda work: work.place(),
    "place-rest": lambda work: work.place(),
    "move-few": lambda work: work.place(fewest_moves=True),
    "cancel": Work.cancel,
    "undo": Work.undo,
    "redo": Work.redo,
}


def _do(work: Work, action: str, values: Any) -> None:
    try:
        function = _STEPS[action][0] if action in _STEPS else _ACTIONS[action]
        inspect.signature(function).bind(work, **values)
    except (KeyError, TypeError):
        abort(400)
    if action not in _STEPS:
        _ACTIONS[action](work, **values)
        return
    if action in ("move", "lock"):
        work.refuse_while_searching()
    step, name, meant = _STEPS[action]
    meant = tuple(kind.format(**values) for kind in meant)
    work.take(Step(name.format(**values), step(work.state, **values), meant))


def _refusal(text: str, status: int) -> tuple[Response, int]:
    """The report opens in a tab of its own, where no script would show an error."""
    is_shown = request.endpoint == "report"
    return Response(text, mimetype="text/plain") if is_shown else jsonify(error=text), status


def _one_tab_only(app: Flask) -> None:
    """The tab that was opened last has the work. Any other is refused, and tells its user."""
    owner: list[str | None] = [None]

    @app.before_request
    def admit() -> tuple[Response, int] | None:
        if request.endpoint == "claim":
            owner[0] = request.args.get("page")
        if request.endpoint == "static" or owner[0] in (None, request.args.get("page")):
            return None
        return _refusal("This work is now open in another tab of the browser.", 409)


def _guard(app: Flask, token: str, port: int) -> None:
    ending = "" if port == 80 else f":{port}"
    hosts = (_HOST + ending, "localhost" + ending)

    @app.before_request
    def admit() -> Response | None:
        """Host stops DNS rebinding, Origin other sites, and the token other local users."""
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        own_origin = origin == f"http://{host}" or (origin is None and request.method == "GET")
        given = request.path.split("/")[1].encode()
        if host in hosts and own_origin and secrets.compare_digest(given, token.encode()):
            return None
        return Response(
            "Open the whole address that the command printed.", 403, mimetype="text/plain"
        )

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
        return response


def create_app(token: str, port: int, work: Work) -> Flask:
    """Every address begins with the token. A cookie would be sent to other ports too."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    _guard(app, token, port)
    _one_tab_only(app)

    @app.errorhandler(FairClusterError)
    @app.errorhandler(Mistake)
    def refuse(error: Exception) -> tuple[Response, int]:
        return _refusal(for_page(error), 422)

    @app.get(f"/{token}/", defaults={"name": "index.html"})
    @app.get(f"/{token}/static/<name>")
    def static(name: str) -> Response:
        return send_from_directory(_STATIC, name, mimetype=_TYPES.get(Path(name).suffix))

    def current() -> Response:
        return jsonify(view.view(work) | {"most_bytes": MOST_BYTES})

    @app.post(f"/{token}/claim", endpoint="claim")
    @app.get(f"/{token}/state")
    def state() -> Response:
        with work.lock:
            return current()

    @app.get(f"/{token}/progress")
    def progress() -> Response:
        with work.lock:
            return jsonify(view.progress(work))

    @app.get(f"/{token}/understood")
    def understood() -> Response:
        """How the field for the classes would be read. Nothing is changed."""
        with work.lock:
            typed = {"classes_by": request.args["by"], "classes": request.args["text"]}
            if typed["classes_by"] not in CLASSES_BY:
                abort(400)
            return jsonify(replace(work.state.settings, **typed).understood())  # type: ignore[arg-type]

    @app.post(f"/{token}/upload/<any(people, answers):slot>")
    def upload(slot: str) -> Response:
        """The body is the file itself, as a form's parser would put a large one on disk."""
        sent = Upload(PureWindowsPath(request.args["name"]).name, request.get_data())
        with work.lock:
            if slot == "people":
                work.take(opening.people(work.past[-1].state, sent, request.args.get("tab", "")))
            else:
                work.take(opening.answers(work.state, sent))
            return current()

    @app.post(f"/{token}/do/<action>")
    def do(action: str) -> Response:
        with work.lock:
            _do(work, action, request.get_json())
            return current()  # under the lock, so that the page sees even the shortest search

    @app.get(f"/{token}/sheet")
    def sheet() -> Response:
        with work.lock:
            stream = work.sheet_file("csv" in request.args)
        return send_file(stream, as_attachment=True, download_name=stream.name)

    @app.get(f"/{token}/report")
    def report() -> Response:
        with work.lock:
            return Response(work.report(), headers={"Content-Security-Policy": _REPORT_POLICY})

    return app


def listen(port: int, work: Work) -> tuple[Any, str]:
    """A server that is ready to `run`, and the address to open. Port 0 is any free one."""
    listener, token = socket.create_server((_HOST, port)), secrets.token_urlsafe(24)
    port = listener.getsockname()[1]
    # waitress warns whenever a request has to wait its turn, which tells the user nothing.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(
        create_app(token, port, work),
        sockets=[listener],
        max_request_body_size=MOST_BYTES + 1,
        inbuf_overflow=2 * MOST_BYTES,  # beyond these two, waitress would buffer on disk
        outbuf_overflow=2**40,
        threads=8,
    )
    return server, f"http://{_HOST}:{port}/{token}/"
