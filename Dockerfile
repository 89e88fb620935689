FROM python:3.13-slim-bookworm AS base
# The search is compiled for any processor of this architecture, so no host compiles it again.
ENV PATH=/opt/lotplan/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/lotplan/numba \
    NUMBA_CPU_NAME=generic

FROM base AS build
WORKDIR /opt/source
COPY requirements.txt scripts/trim ./
RUN python -m venv /opt/lotplan \
    && /opt/lotplan/bin/pip install --no-cache-dir --require-hashes --requirement requirements.txt \
    && /opt/lotplan/bin/python trim
COPY pyproject.toml README.md LICENSE ./
COPY service ./service
RUN /opt/lotplan/bin/pip wheel --no-cache-dir --no-deps --wheel-dir dist . \
    && /opt/lotplan/bin/pip install --no-cache-dir --no-deps dist/lotplan-*.whl \
    && /opt/lotplan/bin/python -c "from lotplan.runtime.preparation import prepare; prepare()" \
    && /opt/lotplan/bin/pip uninstall --yes pip \
    && chmod -R a+rX /opt/lotplan \
    && mkdir /opt/state

FROM base
COPY --from=build /opt/lotplan /opt/lotplan
COPY --from=build --chown=10001:10001 /opt/state /var/lib/lotplan
VOLUME /var/lib/lotplan
ENV LOTPLAN_HOST=0.0.0.0 \
    LOTPLAN_PORT=8000 \
    LOTPLAN_STATE_DIR=/var/lib/lotplan \
    PYTHONDONTWRITEBYTECODE=1
USER 10001:10001
EXPOSE 8000
# Beside the volume, /tmp is the one place written to. With a read-only root, mount a tmpfs there.
HEALTHCHECK --interval=15s --timeout=5s --start-period=360s \
    CMD ["python", "-c", "import http.client as h, os, sys; c = h.HTTPConnection('127.0.0.1', int(os.environ['LOTPLAN_PORT'])); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["lotplan"]
CMD ["serve"]
