"""pyAgrum behind the least possible FastAPI route: the peer for timing an upload."""

import json
import sys
import tempfile
from typing import Annotated, Any

import pyagrum
import uvicorn
from fastapi import FastAPI, Form, Response, UploadFile

app = FastAPI()


def posteriors(network: Any, evidence: dict[str, str]) -> list[Any]:
    engine = pyagrum.LazyPropagation(network)
    engine.setEvidence(evidence)
    engine.makeInference()
    return [engine.posterior(node) for node in network.nodes()]


def load(data: bytes) -> Any:
    with tempfile.NamedTemporaryFile(suffix=".bif") as file:
        file.write(data)
        file.flush()
        return pyagrum.loadBN(file.name)


@app.get("/ready")
def ready() -> None:
    pass


@app.post("/posterior/file")
def diagnose(file: UploadFile, options: Annotated[str, Form()]) -> Response:
    network = load(file.file.read())
    answer = {
        table.variable(0).name(): dict(zip(table.variable(0).labels(), table.tolist(), strict=True))
        for table in posteriors(network, json.loads(options)["evidence"])
    }
    return Response(json.dumps(answer), media_type="application/json")


if __name__ == "__main__":
    uvicorn.run(app, port=int(sys.argv[-1]))
