"""The real nginx configuration in front of replicas on loopback."""

import socket
import struct
import subprocess
import tempfile
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

from api_tests.support import ROOT, free_port, until


@contextmanager
def name_server(addresses):
    """Answers every question with the replicas' addresses, as Docker's DNS does for a service."""
    records = b"".join(
        struct.pack("!HHHIH", 0xC00C, 1, 1, 5, 4) + socket.inet_aton(a) for a in addresses
    )

    def serve():
        with suppress(OSError):
            while True:
                question, asker = server.recvfrom(512)
                header = question[:2] + struct.pack("!5H", 0x8180, 1, len(addresses), 0, 0)
                server.sendto(header + question[12:] + records, asker)

    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        threading.Thread(target=serve, daemon=True).start()
        yield server.getsockname()[1]


@contextmanager
def proxy(addresses, replica_port):
    """docker/nginx.conf, with only its addresses and its folder changed. It can write no body."""
    port = free_port()
    with tempfile.TemporaryDirectory() as folder, name_server(addresses) as dns_port:
        Path(folder).chmod(0o777)
        text = (ROOT / "docker/nginx.conf").read_text().replace("/tmp/", f"{folder}/")
        text = text.replace("127.0.0.11", f"127.0.0.1:{dns_port}").replace(
            "service:8000", f"service:{replica_port}"
        )
        text = text.replace("access_log /dev/stdout", f"access_log {folder}/log")
        Path(folder, "nginx.conf").write_text(
            text.replace("listen 8080", f"listen 127.0.0.1:{port}")
        )
        command = ["nginx", "-e", "stderr", "-c", f"{folder}/nginx.conf", "-g", "daemon off;"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as nginx:
            try:
                until(lambda: Path(folder, "nginx.pid").exists())
                for temporary in ("body", "proxy"):
                    Path(folder, temporary).rmdir()
                yield f"http://127.0.0.1:{port}"
            finally:
                nginx.terminate()
