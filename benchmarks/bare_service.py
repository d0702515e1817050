"""A /slim route that only parses the body and serialises a stored answer: the peer to beat."""

import sys

import uvicorn
from fastapi import FastAPI

from api_tests.support import example
from hra import slim

app = FastAPI()
STORED = slim.assess(slim.Study(**example("towing")))


@app.get("/ready")
async def ready() -> None:
    pass


@app.post("/slim")
async def assess(study: slim.Study) -> slim.Result:
    return STORED


if __name__ == "__main__":
    uvicorn.run(app, port=int(sys.argv[-1]), access_log=False)
