"""The layers that a request passes in the listening process, each an ASGI middleware."""
