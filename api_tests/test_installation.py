import subprocess
import sys
import zipfile

import httpx

from api_tests.support import ROOT, running_service


def test_the_wheel_serves_its_examples_from_any_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")

    start = "import hra_api.cli as cli; print(cli.__file__, flush=True); cli.main()"
    command = [sys.executable, "-c", start, "serve"]
    with running_service(
        command, tmp_path, until="/health", PYTHONPATH=str(tmp_path / "site")
    ) as service:
        spec = httpx.get(service.url + "/openapi.json", trust_env=False).json()
        assert str(tmp_path / "site") in service.log.read_text()
    examples = spec["paths"]["/slim"]["post"]["requestBody"]["content"]["application/json"]
    assert len(examples["examples"]["towing"]["value"]["tasks"]) == 36


def test_the_serve_script_starts_the_service_from_any_folder(tmp_path):
    with running_service([ROOT / "scripts/serve"], tmp_path) as service:
        assert httpx.get(service.url + "/docs", trust_env=False).is_success
