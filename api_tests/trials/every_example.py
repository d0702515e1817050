"""Asks a running service for every Swagger example and template, in every format.

It needs only Python, so that it can try an installation that has none of the test tools.
usage: python api_tests/trials/every_example.py URL
"""

import io
import json
import sys
import zipfile
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

DIRECT = build_opener(ProxyHandler({}))
BOUNDARY = "every-example"
IS_SOUND = {
    "json": lambda body: bool(json.loads(body)),
    "csv": lambda body: body.count(b"\n") > 1,
    "xlsx": lambda body: "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(body)).namelist(),
    "html": lambda body: b"<svg" in body and b"</html>" in body,
    "open_psa": lambda body: b"</opsa-mef>" in body,
    "bif": lambda body: b"probability (" in body,
    "xdsl": lambda body: b"</smile>" in body,
}


def fetch(url, body=None, content_type="application/json"):
    with DIRECT.open(Request(url, body, {"Content-Type": content_type}), timeout=120) as reply:
        return reply.read()


def as_form(file):
    head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="file"\r\n\r\n'
    body = head.encode() + file + f"\r\n--{BOUNDARY}--\r\n".encode()
    return body, f"multipart/form-data; boundary={BOUNDARY}"


def requests(url):
    """(name, format, path, body, content type)"""
    spec = json.loads(fetch(f"{url}/openapi.json"))
    for path, operations in spec["paths"].items():
        if path.endswith("/template"):
            upload, form = path.replace("/template", "/file"), as_form(fetch(url + path))
            for format in spec["paths"][upload]["post"]["parameters"][0]["schema"]["enum"]:
                yield "template", format, f"{upload}?format={format}", *form
        content = operations.get("post", {}).get("requestBody", {}).get("content", {})
        for name, example in content.get("application/json", {}).get("examples", {}).items():
            for format, query, body in variants(spec, operations["post"], example["value"]):
                yield name, format, path + query, body, "application/json"
                yield name, format, f"{path}/file{query}", *as_form(body)


def variants(spec, operation, body):
    if "parameters" in operation:
        for format in operation["parameters"][0]["schema"]["enum"]:
            yield format, f"?format={format}", json.dumps(body).encode()
    else:
        model = operation["requestBody"]["content"]["application/json"]["schema"]["$ref"]
        schema = spec["components"]["schemas"][model.rpartition("/")[2]]
        for format in schema["properties"]["format"]["enum"]:
            yield format, "", json.dumps(body | {"format": format}).encode()


def failures(url):
    """How many requests were sent, and those that failed."""
    sent, failed = list(requests(url)), []
    for name, format, path, *content in sent:
        try:
            if not IS_SOUND[format](fetch(url + path, *content)):
                failed.append(f"{name} at {path} is no sound {format}")
        except HTTPError as refusal:
            failed.append(f"{name} at {path}: {refusal.code} {refusal.read()[:200]!r}")
    for path in ("/app", "/app/main.js", "/docs", "/docs/assets/swagger-ui-bundle.js", "/metrics"):
        fetch(url + path)
    return len(sent), failed


if __name__ == "__main__":
    count, failed = failures(sys.argv[1])
    print(*failed, f"{count - len(failed)} passed, {len(failed)} failed", sep="\n")
    sys.exit(bool(failed))
