"""What a request passes in the listening process on its way to a router."""
