"""What the fork server imports. Workers are forked from it, and so start warm in milliseconds."""

from hra_api.workers.inside import prepare

prepare(with_kernels=True)
