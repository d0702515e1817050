"""Serving under a proxy's path prefix."""

from dataclasses import dataclass

from starlette.types import ASGIApp, Receive, Scope, Send


@dataclass
class UnderPrefix:
    """Works whether or not the proxy strips the prefix."""

    app: ASGIApp
    prefix: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self.prefix and scope["type"] == "http":
            is_stripped = not (scope["path"] + "/").startswith(self.prefix + "/")
            path = self.prefix * is_stripped + scope["path"]
            scope = {**scope, "root_path": self.prefix, "path": path + "/" * (path == self.prefix)}
        await self.app(scope, receive, send)


def route_of(scope: Scope) -> str | None:
    """The path without any prefix. None for what is no HTTP request."""
    if scope["type"] != "http":
        return None
    return str(scope["path"]).removeprefix(scope.get("root_path", ""))
