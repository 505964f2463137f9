"""Shares the tests among pytest-xdist's workers, so that computing fills the time spent waiting.

Every second worker runs the `real_time` tests, and then helps with the rest. The rest run at a low
priority, so that they do not keep a node from renewing its lease.
"""

import os
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest
from xdist.scheduler import LoadGroupScheduling

REAL_TIME = "real_time"  # the mark, and the start of the names of its tests' groups
ALONE = f"{REAL_TIME}-alone"  # the same, for `real_time(alone=True)`
LOW_PRIORITY = 10  # as a niceness
LOW_PRIORITY_TIMEOUT = 600  # s for a test that gets only the processor time that is left over


def is_background(worker_name):
    return int(worker_name.removeprefix("gw")) % 2 == 1


class LaneScheduling(LoadGroupScheduling):
    """Gives each worker the first waiting group of its own lane."""

    def _assign_work_unit(self, node):
        foreground = [it for it in self.nodes if not is_background(it.gateway.id)]
        is_foreground = node in foreground
        if is_foreground and any(self._runs_alone(it) for it in foreground if it is not node):
            return
        own = (group for group in self.workqueue if group.startswith(REAL_TIME) == is_foreground)
        if group := next(own, None):
            self.workqueue.move_to_end(group, last=False)
        elif foreground and not is_foreground:
            node.shutdown()
            return
        super()._assign_work_unit(node)

    def mark_test_complete(self, node, *arguments, **options):
        had_to_be_alone = self._runs_alone(node)
        super().mark_test_complete(node, *arguments, **options)
        if had_to_be_alone:
            for waiting in self.nodes:
                self._reschedule(waiting)
                self._reschedule(waiting)  # a worker starts a test only once it knows the next

    def _runs_alone(self, node):
        groups = self.assigned_work[node].items()
        return any(name.startswith(ALONE) and not all(done.values()) for name, done in groups)


def pytest_xdist_make_scheduler(config, log):
    config.option.loadscopereorder = False  # keep the order that the workers chose
    return LaneScheduling(config, log)


@pytest.hookimpl(tryfirst=True)  # before pytest-xdist reads the groups
def pytest_collection_modifyitems(items):
    """A file whose tests share a fixture stays whole. Those files and the slow tests go first."""
    whole = {item.path for item in items if shares_a_fixture(item)}
    whole_in_real_time = whole & {item.path for item in items if is_real_time(item)}
    for number, item in enumerate(items):
        name = item.path.stem if item.path in whole else number
        if is_real_time(item) or item.path in whole_in_real_time:
            lane = ALONE if must_be_alone(item) else REAL_TIME
            item.add_marker(REAL_TIME)
            item.add_marker(pytest.mark.xdist_group(f"{lane}-{name}"))
        else:
            if not item.get_closest_marker("timeout"):
                item.add_marker(pytest.mark.timeout(LOW_PRIORITY_TIMEOUT))
            if item.path in whole:
                item.add_marker(pytest.mark.xdist_group(name))
    items.sort(key=lambda it: 0 if it.path in whole else 1 if it.get_closest_marker("slow") else 2)
    items.sort(key=must_be_alone, reverse=True)


@pytest.hookimpl(tryfirst=True)  # before its fixtures
def pytest_runtest_setup(item):
    if hasattr(item.config, "workerinput") and not is_real_time(item):
        lower_priority()


def is_real_time(item):
    return item.get_closest_marker(REAL_TIME) is not None


def must_be_alone(item):
    return any(mark.kwargs.get("alone") for mark in item.iter_markers(REAL_TIME))


def shares_a_fixture(item):
    fixtures = item._fixtureinfo.name2fixturedefs.values()
    return any(definitions[-1].scope in ("module", "class") for definitions in fixtures)


@cache
def lower_priority():
    """For good: only root could raise it again."""
    os.nice(LOW_PRIORITY)
    # Where Linux shares the processor among sessions, only the session's niceness counts.
    os.setsid()
    with suppress(FileNotFoundError, PermissionError):
        while True:
            with suppress(BlockingIOError):  # Linux takes ten such changes a second
                Path("/proc/self/autogroup").write_text(str(LOW_PRIORITY))
                return
            time.sleep(0.1)
