"""Generates a client from openapi/openapi.json, and calls the five methods through it."""

import importlib
import subprocess
import sys
import tempfile
from pathlib import Path

from api_tests.support import ROOT, close, example, running_service

CALLS = [
    ("expert_judgement.fuse", "FusePanel", "towing-weights", "conflict", 0.99998),
    ("slim.assess_slim", "SlimStudy", "pushback", "total_hep", 1.0999e-3),
    ("slim.assess_bn_slim", "BnSlimStudy", "three-tasks-exact", "total_hep", 0.2214),
    ("fault_trees.analyse_fault_tree", "FaultTreeStudy", "shipyard", "probability", 1.2498e-5),
    (
        "bayesian_networks.diagnose",
        "PosteriorQuery",
        "three-tasks-network",
        "probability_of_evidence",
        0.2214,
    ),
]


def main():
    with tempfile.TemporaryDirectory() as folder, running_service() as service:
        Path(folder, "config.yaml").write_text("post_hooks: []")
        command = [sys.executable, "-m", "openapi_python_client", "generate", "--fail-on-warning"]
        command += [
            "--path",
            ROOT / "openapi/openapi.json",
            "--meta",
            "none",
            "--config",
            "config.yaml",
        ]
        subprocess.run([*command, "--output-path", "generated"], cwd=folder, check=True)
        sys.path.insert(0, folder)
        client = importlib.import_module("generated").Client(
            service.url, httpx_args={"trust_env": False}
        )
        models = importlib.import_module("generated.models")
        for operation, model, name, field, expected in CALLS:
            call = importlib.import_module(f"generated.api.{operation}").sync
            value = getattr(
                call(client=client, body=getattr(models, model).from_dict(example(name))), field
            )
            assert value == close(expected, 1e-4)
            print(operation, field, value)


if __name__ == "__main__":
    main()
