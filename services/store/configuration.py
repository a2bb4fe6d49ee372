"""The server's configuration, from environment variables. `docs/deployment.md` lists them."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl, quote, urlencode

from platformdirs import user_data_path

from engine.errors import InputError

MB = 10**6
_NDBC = "https://www.ndbc.noaa.gov"


@dataclass(frozen=True)
class Configuration:
    """The server's settings. Each comes from SEACONTOUR_ plus the field's name in capitals."""

    data_dir: Path
    host: str
    port: int
    server: str
    workers: int
    url_prefix: str
    user_header: str
    redis_url: str
    redis_ca: str
    jobs: int
    inline_ms: int
    cache_mb: int
    storage_mb: int
    user_storage_mb: int
    fetch: bool
    ndbc_url: str
    fetch_seconds: int

    def folder(self, name: str) -> Path:
        """Return a subfolder of the data folder, creating it private to this account."""
        path = self.data_dir / name
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return path


def _text(name: str, default: str = "", pattern: str = ".*", example: str = "") -> str:
    value = os.environ.get(f"SEACONTOUR_{name}", "").strip() or default
    if not re.fullmatch(pattern, value):
        raise InputError(f"SEACONTOUR_{name} must be {example}.")
    return value


def _count(name: str, default: int) -> int:
    return int(_text(name, str(default), r"[1-9][0-9]*", "a whole number above zero"))


def _redis_url(authority: str) -> str:
    """Return the Redis URL. Under TLS, add options that make every client check the certificate and
    the host name, since Celery checks neither by default."""
    url = _text("REDIS_URL", "", r"(rediss?://.+)?", "like redis://HOST:6379/0")
    if not url.startswith("rediss://"):
        if url and authority:
            raise InputError("SEACONTOUR_REDIS_CA needs a SEACONTOUR_REDIS_URL with rediss://.")
        return url
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    for name, value in {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}.items():
        if options.get(name, value).lower().removeprefix("cert_") != value:
            raise InputError(
                f"Redis's certificate is always checked: take {name} out of SEACONTOUR_REDIS_URL. "
                "To trust a private authority, name its certificate in SEACONTOUR_REDIS_CA."
            )
        options[name] = value
    if authority:
        if not Path(authority).is_file():
            raise InputError(f"SEACONTOUR_REDIS_CA must be a PEM file, and {authority} is no file.")
        options["ssl_ca_certs"] = str(Path(authority).absolute())
    return f"{address}?{urlencode(options, quote_via=quote)}"


@cache
def configuration() -> Configuration:
    prefix = _text("URL_PREFIX", "", r"/?([\w~-][\w.~-]*/?)*", "a path such as /seacontour/")
    usual = "waitress" if sys.platform == "win32" else "gunicorn"
    return Configuration(
        data_dir=Path(_text("DATA_DIR") or user_data_path("seacontour", False)).absolute(),
        host=_text("HOST", "127.0.0.1"),
        port=_count("PORT", 8050),
        server=_text("SERVER", usual, "gunicorn|waitress", "gunicorn or waitress"),
        workers=_count("WORKERS", 2),
        url_prefix=f"/{prefix.strip('/')}/".replace("//", "/"),
        user_header=_text("USER_HEADER", "", r"[A-Za-z0-9-]*", "a header such as X-Remote-User"),
        redis_url=_redis_url(_text("REDIS_CA")),
        redis_ca=_text("REDIS_CA"),
        jobs=_count("JOBS", 2),
        inline_ms=_count("INLINE_MS", 1000),
        cache_mb=_count("CACHE_MB", 2000),
        storage_mb=_count("STORAGE_MB", 50_000),
        user_storage_mb=_count("USER_STORAGE_MB", 5000),
        fetch=_text("FETCH", "no", "yes|no", "yes or no") == "yes",
        ndbc_url=_text("NDBC_URL", _NDBC, r"https?://\S+", "a web address").rstrip("/"),
        fetch_seconds=_count("FETCH_SECONDS", 30),
    )


@contextmanager
def overridden(**values: object) -> Iterator[None]:
    """Apply command-line settings within the block, ignoring any that are None. They are set as
    environment variables, so that background jobs inherit them."""
    given = {f"SEACONTOUR_{k.upper()}": str(v) for k, v in values.items() if v is not None}
    before = {name: os.environ.get(name, "") for name in given}
    try:
        os.environ.update(given)
        configuration.cache_clear()
        yield
    finally:
        os.environ.update(before)
        configuration.cache_clear()
