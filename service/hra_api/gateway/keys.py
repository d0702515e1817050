"""API keys."""

from collections.abc import Collection, Iterator
from hashlib import sha256
from hmac import compare_digest

from pydantic import SecretStr
from starlette.types import ASGIApp, Receive, Scope, Send

from hra_api.gateway.prefix import route_of
from hra_api.problems import RefusedError


class RequireKey:
    def __init__(self, app: ASGIApp, guarded: Collection[str], keys: list[SecretStr]) -> None:
        self._app, self._guarded = app, guarded
        # Digests are all of one length, so comparing them does not betray a key's length either.
        self._digests = [sha256(key.get_secret_value().encode()).digest() for key in keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Starlette's routes also match a path that ends in a line feed.
        if (route_of(scope) or "").rstrip("\n") in self._guarded and not self._has_key(scope):
            message = 'Send a valid key, as "X-API-Key: KEY" or "Authorization: Bearer KEY".'
            refusal = RefusedError(401, "unauthorized", message, {"WWW-Authenticate": "Bearer"})
            await refusal.response()(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _has_key(self, scope: Scope) -> bool:
        offered = [sha256(key).digest() for key in _offered_keys(scope)]
        return sum(compare_digest(one, known) for one in offered for known in self._digests) > 0


def _offered_keys(scope: Scope) -> Iterator[bytes]:
    for name, value in scope["headers"]:
        if name == b"x-api-key":
            yield value.strip()
        elif name == b"authorization" and value[:7].lower() == b"bearer ":
            yield value[7:].strip()
