import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_terminal_summary(terminalreporter, config):
    if "not editor" in config.option.markexpr:
        terminalreporter.write_line("Left out: real Neovim, real VS Code and the wheel. .ci/run has those.")
