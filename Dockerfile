ARG BASE_IMAGE=python:3.11-slim-bookworm
FROM ${BASE_IMAGE}

COPY pyproject.toml constraints.txt README.md /source/
COPY service /source/service
RUN python3 -m venv /opt/hra \
    && /opt/hra/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

USER 65532:65532
EXPOSE 8000
CMD ["/opt/hra/bin/hra", "serve", "--host", "0.0.0.0"]
