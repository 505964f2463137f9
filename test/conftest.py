"""Fixtures for real processes and real rclpy. DDS stays on loopback, in a domain of its own."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads: more would only spin

import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from forked import run_forked
from hypothesis import settings

from mouse_arm import load_rig
from mouse_arm.ros.startup.domain import private_domain
from mouse_arm.ros.startup.processes import running_nodes

LONGEST_LIFE = 300  # s, after which any process that a test started is killed

os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    if config.getoption("dist", None) == "loadgroup" or config.getoption("loadgroup", False):
        config.pluginmanager.import_plugin("lanes")


def pytest_itemcollected(item):
    if {"graph", "module_graph"} & set(getattr(item, "fixturenames", ())):  # launch tests have none
        item.add_marker("real_time")


class Graph:
    """A private ROS domain, with a node of the test's own in it."""

    def __init__(self, stack, node, executor):
        self.node = node
        self._stack = stack
        self._executor = executor

    def start(self, rig, only=None, namespace="", **parameters):
        """Start a rig's nodes, or `only` some. `.processes` of the result has each by name."""
        rig = load_rig(rig)
        nodes = self._stack.enter_context(
            running_nodes(rig, parameters, only=only, namespace=namespace)
        )
        for process in nodes.processes.values():
            self._kill_later(process)
        return nodes

    def spawn(self, command, **options):
        """Start any program in this domain. It is killed at the end, if it is still there."""
        process = self._stack.enter_context(subprocess.Popen(command, **options))
        self._stack.callback(process.kill)
        self._kill_later(process)
        return process

    def wait_until(self, condition, timeout=60):
        """Spin until `condition()` is true, and return its value."""
        deadline = time.monotonic() + timeout
        while not (value := condition()):
            assert time.monotonic() < deadline, f"still false after {timeout} s"
            self._executor.spin_once(timeout_sec=0.02)
        return value

    def result(self, future):
        self.wait_until(future.done)
        return future.result()

    def listen(self, kind, topic, qos=1000):
        """A list that receives the topic's messages whenever the graph spins."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def call(self, kind, service, request=None):
        client = self.node.create_client(kind, service)
        self.wait_until(client.service_is_ready)
        response = self.result(client.call_async(request or kind.Request()))
        self.node.destroy_client(client)
        return response

    def _kill_later(self, process):
        timer = threading.Timer(LONGEST_LIFE, process.kill)
        timer.daemon = True
        timer.start()
        self._stack.callback(timer.cancel)


@contextmanager
def open_graph():
    pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")
    from rclpy.executors import SingleThreadedExecutor

    from mouse_arm.ros.client import client_node

    with private_domain(), client_node("test") as node, ExitStack() as stack:
        executor = SingleThreadedExecutor(context=node.context)
        executor.add_node(node)
        yield Graph(stack, node, executor)


@pytest.fixture
def graph():
    with open_graph() as graph:
        yield graph


@pytest.fixture(scope="module")
def module_graph():
    """One graph for all the tests of a module. Do not mix it with `graph`."""
    with open_graph() as graph:
        yield graph


@pytest.fixture
def mouse_arm(tmp_path, request):
    """Runs the command in an empty folder, and checks that it never shows a traceback.

    It gets a `fresh` interpreter in a `real_time` test, and otherwise a fork, which is quicker.
    """
    is_real_time = request.node.get_closest_marker("real_time") is not None

    def run(*words, fresh=is_real_time):
        words = [str(word) for word in words]
        if fresh:
            command = [sys.executable, "-m", "mouse_arm", *words]
            done = subprocess.run(
                command, cwd=tmp_path, capture_output=True, text=True, timeout=150
            )
        else:
            done = run_forked(words, tmp_path)
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run


@pytest.fixture
def own_lines():
    """Gives a text's lines, less the coloured log of Fast DDS, which any other node can provoke."""
    return lambda text: [line for line in text.splitlines() if not line.startswith("\x1b[")]


@pytest.fixture
def captures():
    """Gives the path of one of sigrok's ADNS-2051 captures, by the end of its name."""
    default = Path(__file__).parents[2] / "shared/captures"
    folder = Path(os.environ.get("MOUSE_ARM_CAPTURES", default))
    if not folder.is_dir():
        pytest.skip("set MOUSE_ARM_CAPTURES to mouse_sensors/avago_adns_2051 of sigrok-dumps")
    return lambda name: folder / f"avago_adns_2051_{name}.sr"
