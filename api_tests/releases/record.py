"""Keeps what users of a running release may have saved, with the answers that it gave.

usage: python -m api_tests.releases.record URL
"""

import json
import sys
import zipfile
from pathlib import Path

import httpx

EXPORT_FORMATS = {
    "/fault-tree/export": ("open_psa", "json"),
    "/posterior/export": ("bif", "xdsl", "json"),
}


def saved_files(client, spec):
    """(route, name, content): each example, each as every export, and each template."""
    for path, operations in spec["paths"].items():
        if path.endswith("/template"):
            yield path.replace("/template", "/file"), "template.xlsx", client.get(path).content
        content = operations.get("post", {}).get("requestBody", {}).get("content", {})
        for name, example in content.get("application/json", {}).get("examples", {}).items():
            route, body = path.removesuffix("/export"), example["value"]
            if route == path:
                yield route, f"{name}.json", json.dumps(body).encode()
            for format in EXPORT_FORMATS.get(f"{route}/export", ()):
                file = {"file": json.dumps(body)}
                options = {"options": json.dumps({"format": format})}
                exported = client.post(f"{route}/export/file", files=file, data=options)
                if exported.is_success:
                    yield f"{route}/file", f"{name}.{format}", exported.content


def send(client, route, content):
    if route.endswith("/file"):
        return client.post(route, files={"file": ("saved", content)})
    return client.post(route, content=content, headers={"Content-Type": "application/json"})


def main():
    with httpx.Client(base_url=sys.argv[1], trust_env=False, timeout=60) as client:
        spec = client.get("/openapi.json").json()
        path = Path(__file__).with_name(f"{spec['info']['version']}.zip")
        with zipfile.ZipFile(path, "w", zipfile.ZIP_LZMA) as archive:
            for route, name, content in saved_files(client, spec):
                answer = send(client, route, content).raise_for_status().content
                archive.writestr(f"saved{route}/{name}", content)
                archive.writestr(f"answers{route}/{name}", answer)


if __name__ == "__main__":
    main()
