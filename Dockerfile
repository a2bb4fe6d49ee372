FROM python:3.11-slim

WORKDIR /opt/seacontour
COPY . .
RUN pip install --no-cache-dir uv
RUN uv sync --frozen --all-extras --no-dev --no-editable --no-cache --compile-bytecode
RUN useradd --system --create-home seacontour && install -d -o seacontour -m 700 /data

USER seacontour
ENV PATH=/opt/seacontour/.venv/bin:$PATH SEACONTOUR_DATA_DIR=/data SEACONTOUR_HOST=0.0.0.0
WORKDIR /data
VOLUME /data
EXPOSE 8050
# The check must not go through a proxy that http_proxy names.
HEALTHCHECK --start-period=20s CMD ["python", "-c", "import os, urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:%s/healthz' % os.getenv('SEACONTOUR_PORT', '8050'), timeout=5)"]
CMD ["seacontour", "serve"]
