"""The `panel` process alone, with the test in the place of the browser and of the rig's nodes."""

import http.client
import json
import re
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from urllib.parse import urlsplit

import psutil
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")
viser = pytest.importorskip("viser", reason="needs viser: use ./run test")

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger
from websockets.exceptions import InvalidStatus, WebSocketException
from websockets.sync.client import connect

from mouse_arm.files import package_parent

VISER = [f"viser-v{viser.__version__}"]


class Panel:
    def __init__(self, graph):
        # Any address but 127.0.0.1 counts as the network, and this one is still loopback.
        arguments = ["--ros-args", "-p", "port:=0", "-p", "listen:=127.0.0.2"]
        self.process = graph.spawn(
            [sys.executable, "-m", "mouse_arm.ros.main", "panel", *arguments],
            cwd=package_parent(),
            stderr=subprocess.PIPE,
            text=True,
        )
        self.url = urlsplit(re.search(r"at (http\S+)", self.process.stderr.readline())[1])

    def get(self, path, **headers):
        connection = http.client.HTTPConnection(self.url.netloc, timeout=60)
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status

    def connect(self, path, **options):
        line = socket.create_connection((self.url.hostname, self.url.port))
        options = {"max_queue": None, "max_size": None, "open_timeout": 60, **options}
        return connect(f"ws://{self.url.netloc}{path}", sock=line, **options)

    def controls(self):
        return self.connect(f"{self.url.path}controls")


def news(controls):
    """The latest."""
    text = controls.recv(60)
    with suppress(TimeoutError):
        while True:
            text = controls.recv(0)
    return json.loads(text)


@pytest.fixture(scope="module")
def panel(module_graph):
    return Panel(module_graph)


def test_only_the_token_opens_the_page_and_its_sockets(panel):
    assert panel.get(panel.url.path) == 200
    assert panel.get("/") == panel.get("/view/") == 403
    for path in ("/controls", "/view"):
        with pytest.raises(InvalidStatus, match="403"):
            panel.connect(path, subprotocols=VISER)


def test_a_foreign_origin_or_host_is_refused_even_with_the_token(panel):
    assert panel.get(panel.url.path, Host="other.example") == 403
    for path in ("controls", "view"):
        with pytest.raises(InvalidStatus, match="403"):
            panel.connect(panel.url.path + path, subprotocols=VISER, origin="http://other.example")


def test_a_link_cannot_point_the_view_elsewhere(panel):
    assert panel.get(f"{panel.url.path}view/") == 200
    assert panel.get(f"{panel.url.path}view/?websocket=ws://other.example") == 404


def test_viser_is_reached_through_the_gate_and_has_no_port(panel):
    ours = f"http://{panel.url.netloc}"
    with panel.connect(f"{panel.url.path}view", subprotocols=VISER, origin=ours) as view:
        assert view.recv(90)
    gate = psutil.Process(panel.process.pid)
    (child,) = gate.children()
    lines = gate.net_connections("tcp") + child.net_connections("tcp")
    listening = [tuple(line.laddr) for line in lines if line.status == "LISTEN"]
    assert listening == [("127.0.0.2", panel.url.port)]


def test_dds_stays_on_loopback_and_shares_no_lock_with_the_arm(panel):
    with panel.connect(f"{panel.url.path}view", subprotocols=VISER) as view:
        view.recv(90)
    gate = psutil.Process(panel.process.pid)
    for process in (gate, *gate.children()):
        assert {line.laddr.ip for line in process.net_connections("udp")} == {"127.0.0.1"}
        assert [part.path for part in process.memory_maps() if "/dev/shm/fast" in part.path] == []


def test_the_banner_says_what_the_graph_says_and_real_outweighs_simulated(panel, module_graph):
    publisher = module_graph.node.create_publisher(DiagnosticArray, "diagnostics", 10)

    def banner_after(*claims):
        values = [[KeyValue(key="hardware", value=claim)] for claim in claims]
        statuses = [DiagnosticStatus(name="sensor_driver: device", values=it) for it in values]
        publisher.publish(DiagnosticArray(status=statuses))
        return news(controls)["hardware"]

    with panel.controls() as controls:
        assert banner_after() == "unknown"
        module_graph.wait_until(lambda: banner_after("sim") == "sim")
        module_graph.wait_until(lambda: banner_after("real", "sim") == "real")


@pytest.mark.parametrize("ending", ["silence", "closing", "stale messages"])
def test_a_jog_ends_with_its_browser(panel, module_graph, ending):
    jogs = module_graph.listen(JointState, "jog")
    hold = {"do": "hold", "press": 0, "joint": "lift", "direction": -1, "speed": "slow"}

    def is_jogging():
        hold.update(press=hold["press"] + 1, time=news(controls)["time"])
        controls.send(json.dumps(hold))
        return jogs and jogs[-1].name == ["lift"]

    def has_ended():
        if ending == "stale messages":
            controls.send(json.dumps(hold))
        return not jogs[-1].name

    with panel.controls() as controls:
        module_graph.wait_until(is_jogging)
        assert jogs[-1].velocity[0] < 0
        if ending == "closing":
            controls.close()
        module_graph.wait_until(has_ended, timeout=10)


def test_stop_gets_through_nonsense_and_floods_and_says_when_it_is_not_answered(
    panel, module_graph
):
    def flood(connection, message):
        with suppress(WebSocketException, OSError):
            while True:
                connection.send(message)

    def on_stop(_, response):
        stops.append(True)
        return response

    stops, floods = [], [panel.controls() for _ in range(4)]
    for connection in floods:
        threading.Thread(target=flood, args=[connection, "{}"], daemon=True).start()
    with panel.controls() as controls:
        for nonsense in ("", "[" * 5000, "1", b"\xff", '{"do": "hold", "joint": []}'):
            controls.send(nonsense)
        controls.send('{"do": "stop"}')
        module_graph.wait_until(lambda: "not confirmed" in news(controls)["state"]["text"], 20)
        module_graph.node.create_service(Trigger, "stop", on_stop)
        module_graph.wait_until(lambda: "not confirmed" not in news(controls)["state"]["text"], 20)
    assert stops
    for connection in floods:
        connection.socket.shutdown(socket.SHUT_RDWR)
