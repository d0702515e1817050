import httpx
import pytest
from hypothesis import settings

from api_tests.support import running_service

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.register_profile("thorough", deadline=None, database=None, max_examples=3000)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def service_url():
    with running_service() as service:
        yield service.url


@pytest.fixture(scope="session")
def client(service_url):
    """A client of the real uvicorn process."""
    with httpx.Client(base_url=service_url, trust_env=False, timeout=60) as client:
        yield client
