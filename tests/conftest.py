import os
import signal
import tempfile
from contextlib import suppress
from unittest import SkipTest

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")

# Child processes run as they do for users: buffering their output, and caching their byte-code.
for name in ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED"):
    os.environ.pop(name, None)
# A shell starts background jobs with Ctrl-C ignored, and our children would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def symlink(*_, **__):
    raise SkipTest("needs symbolic links")  # `tmp_path` tries one too, and catches only ordinary exceptions.


# Windows gives symbolic links only to privileged users. Wine says that it made one, and has not.
with tempfile.TemporaryDirectory() as folder:
    with suppress(OSError):
        os.symlink("target", os.path.join(folder, "link"))
    if not os.listdir(folder):
        os.symlink = symlink


def pytest_terminal_summary(terminalreporter, config):
    if "not editor" in config.option.markexpr:
        terminalreporter.write_line(
            "Left out: the slow tests, real editors, the browser and the wheel. .ci/run has those."
        )
