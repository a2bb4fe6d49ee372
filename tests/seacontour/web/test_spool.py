import io
import os
import random
import tracemalloc

from werkzeug.test import EnvironBuilder

from seacontour.web.spool import SpoolingRequest


def request_of(contents):
    files = [(io.BytesIO(content), f"{i}.csv") for i, content in enumerate(contents)]
    return SpoolingRequest(EnvironBuilder(method="POST", data={"files": files}).get_environ())


def test_each_file_reads_as_if_it_were_alone():
    chance = random.Random(1)
    contents = [chance.randbytes(size) for size in (700, 0, 600_000, 1, 3000)]
    with request_of(contents) as request:
        streams = [file.stream for file in request.files.getlist("files")]
        pairs = list(zip(streams, map(io.BytesIO, contents), strict=True))
        for _ in range(3000):
            ours, plain = chance.choice(pairs)
            size = chance.randrange(-1, 900)
            calls = [("read", size), ("readline", size), ("tell",), ("seek", abs(size))]
            name, *arguments = chance.choice([*calls, ("seek", -size, 1), ("seek", -size, 2)])
            assert getattr(ours, name)(*arguments) == getattr(plain, name)(*arguments)


def test_many_files_take_one_handle_and_little_memory():
    request = request_of([b"x" * 400_000, b"y" * 600_000] * 20)
    before = len(os.listdir("/dev/fd"))  # noqa: PTH208
    tracemalloc.start()
    with request:
        assert len(request.files.getlist("files")) == 40
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert len(os.listdir("/dev/fd")) <= before + 1  # noqa: PTH208
    assert peak < 3e6 and len(os.listdir("/dev/fd")) <= before  # noqa: PTH208
