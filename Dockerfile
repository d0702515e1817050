ARG BASE_IMAGE=python:3.11.14-slim-bookworm

FROM ${BASE_IMAGE} AS base
# Kernels for any processor of the architecture, so that they need no compiling where the image runs.
ENV PATH=/opt/hra/bin:$PATH NUMBA_CPU_NAME=generic

FROM base AS build
COPY pyproject.toml constraints.txt README.md /source/
COPY service /source/service
RUN python3 -m venv /opt/hra \
    && pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && NUMBA_CACHE_DIR=/opt/hra/kernels python -c "import hra_api.workers.preload" \
    && chmod -R a+rX /opt/hra/kernels
COPY docker/start /opt/hra/bin/start

FROM base
COPY --from=build /opt/hra /opt/hra
USER 65532:65532
# The one place that is writable even under a read-only root.
ENV TMPDIR=/dev/shm HOME=/dev/shm
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=180s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/ready'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["start"]
CMD ["--host", "0.0.0.0"]
