"""Serves the page's files, under a policy that lets them load nothing from another host."""

from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

_STATIC = Path(__file__).with_name("static")

# Named here because the system's table of types may be wrong, and browsers refuse a mistyped module.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


def page_routes() -> APIRouter:
    router = APIRouter(include_in_schema=False)
    paths = (path for path in _STATIC.rglob("*") if path.suffix in _MEDIA_TYPES)
    files = {path.relative_to(_STATIC).as_posix(): path for path in paths}

    @router.get("/static/{name:path}")
    def static_file(name: str) -> Response:
        if name not in files:
            raise HTTPException(404, "the page has no such file")
        path = files[name]
        return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix], headers=_HEADERS)

    @router.get("/")
    def page() -> Response:
        return static_file("index.html")

    return router
