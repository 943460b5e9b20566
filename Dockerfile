ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
COPY pyproject.toml /tmp/
RUN python -m venv /opt/venv \
    && python -c "import tomllib; print(*tomllib.load(open('/tmp/pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" > /tmp/requirements.txt \
    && /opt/venv/bin/pip install --no-cache-dir --requirement /tmp/requirements.txt \
    && /opt/venv/bin/pip uninstall --yes pip setuptools
COPY bot /app/bot
COPY strategies /app/strategies
RUN chmod -R a+rX,go-w /app

FROM ${BASE}
COPY --from=build /opt/venv /opt/venv
COPY --from=build /app /app
WORKDIR /app
ENV PATH=/opt/venv/bin:$PATH
# Checks the bundles and compiles the kernels for this CPU. The import leaves the server's bytecode behind,
# which a read-only file system could not keep later.
RUN python -m bot warmup && python -c "import bot.server.process"

ENV HOLDEM_HOST=0.0.0.0 OPENBLAS_NUM_THREADS=1 PYTHONUNBUFFERED=1
USER 10001:10001
EXPOSE 8000
# Process 1 ignores signals that it has no handler for, and every command handles this one.
STOPSIGNAL SIGINT
# The start period allows for compiling again on another CPU. No project code is imported, so a check is cheap.
HEALTHCHECK --interval=15s --timeout=5s --start-period=180s \
    CMD ["python", "-I", "-S", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ.get('HOLDEM_PORT') or 8000), timeout=4); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["python", "-m", "bot"]
CMD ["serve"]
