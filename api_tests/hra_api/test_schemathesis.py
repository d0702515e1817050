import os
import subprocess
import sys
from pathlib import Path


def test_generated_requests_find_no_crash_and_no_answer_off_its_schema(service_url, tmp_path):
    checks = "not_a_server_error,response_schema_conformance"
    checks += ",status_code_conformance,content_type_conformance"
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{service_url}/openapi.json"]
    command += ["--checks", checks, "--phases", "examples,fuzzing", "--seed", "1"]
    command += ["--max-examples", os.environ.get("EXAMPLES", "3"), "--suppress-health-check", "all"]
    run = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | {"no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout[-5000:]
