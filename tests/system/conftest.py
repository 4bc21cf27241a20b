# SPDX-License-Identifier: MIT
"""These tests run in a guest of scripts/test-system, in order, as the life of one machine."""

import shutil
from pathlib import Path

import pytest

# They would install packages and add users on whatever machine they ran on.
if not Path("/dev/epdd-board").exists():
    collect_ignore_glob = ["*"]
else:
    pytest.register_assert_rewrite("guest")
    from guest import CONF_D, WIRED, bench, journal, run


@pytest.fixture(autouse=True)
def no_breach():
    def breaches():
        return {name: (chip["breaches"], chip["last_breach"])
                for name, chip in bench()["panels"].items()}

    before = breaches()
    yield
    assert breaches() == before


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    report = (yield).get_result()
    if report.failed:
        report.sections.append(("journal", journal("--unit=epdd", "--unit=bench")))


@pytest.fixture
def configure():
    """configure(TEXT) reloads the service with those settings; by default, all that is wired."""
    def apply(settings=WIRED):
        shutil.rmtree(CONF_D)
        CONF_D.mkdir()
        (CONF_D / "panels.conf").write_text(settings)
        # Tests restart the service more often than systemd lets a failing one.
        run("systemctl", "reset-failed", "epdd")
        run("systemctl", "reload-or-restart", "epdd")
    return apply


@pytest.fixture
def panels(configure):
    configure()


@pytest.fixture
def override():
    """override(LINES) restarts the service with a drop-in, for this test."""
    folder = Path("/run/systemd/system/epdd.service.d")

    def restart():
        run("systemctl", "daemon-reload")
        run("systemctl", "restart", "epdd")

    def apply(lines):
        folder.mkdir()
        (folder / "test.conf").write_text(f"[Service]\n{lines}\n")
        restart()

    yield apply
    shutil.rmtree(folder)
    restart()
