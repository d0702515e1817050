import json
import os
import subprocess
import sys
import zipfile

import httpx

from api_tests.support import ROOT, running_service


def test_the_wheel_holds_its_examples_templates_and_page(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert "hra/reports/templates/report.html" in wheel.namelist()
        page = {f"hra_api/page/{each.name}" for each in (ROOT / "service/hra_api/page").iterdir()}
        assert "hra_api/page/index.html" in page <= set(wheel.namelist())
        wheel.extractall(tmp_path / "site")

    # Without starting it, which would compile every kernel again.
    code = (
        "import json, hra_api.app as a; print(json.dumps([a.__file__, a.create_app().openapi()]))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment)
    source, spec = json.loads(printed)
    assert source.startswith(str(tmp_path / "site"))
    examples = spec["paths"]["/slim"]["post"]["requestBody"]["content"]["application/json"]
    assert len(examples["examples"]["towing"]["value"]["tasks"]) == 36


def test_the_serve_script_starts_the_service_from_any_folder(tmp_path):
    with running_service([ROOT / "scripts/serve"], tmp_path) as service:
        assert httpx.get(service.url + "/docs", trust_env=False).is_success
