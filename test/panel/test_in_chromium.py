"""The panel in a real Chromium, on the simulator through the real nodes."""

import functools
import http.server
import math
import os
import re
import shutil
import threading
import time
import warnings
from contextlib import contextmanager
from importlib.util import find_spec

import psutil
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm_interfaces.action import Move
from mouse_arm_interfaces.msg import Outputs
from panel.browser import CHROMIUM, chromium, open_panel, served
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from mouse_arm import load_rig
from mouse_arm.ros.convert.core import OUTPUTS_QOS
from mouse_arm.tasks.load import load_task

pytestmark = pytest.mark.real_time(alone=True)  # beside a second rig, the browser would starve

SMALL = 560, 720
PAUSE = 12  # s of a wait, in which a slow browser has time to stop and reset
SCARA = load_rig("scara")
RIG_NAME = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    if not (CHROMIUM and find_spec("playwright") and find_spec("viser")):
        give_up = pytest.fail if os.environ.get("MOUSE_ARM_REQUIRE_TOOLS") == "1" else pytest.skip
        give_up("needs: sudo apt install chromium, and pip install playwright viser")
    with chromium() as browser:
        yield browser


def look(browser, url):
    return open_panel(browser, f"{url}?sharpness=0.2", *SMALL, frame_rate=4)


class Starved(Exception):
    """A busy machine kept the nodes from running, and the arm stopped, as it is meant to."""


def again_if_starved(test):
    """Up to three attempts. Each retry is a warning, since a real fault could hide behind one."""

    @functools.wraps(test)
    def run(self, desk):
        for attempt in (1, 2):
            try:
                return test(self, desk)
            except Starved as reason:
                message = f"{test.__name__} is retried after attempt {attempt} stopped: {reason}"
                warnings.warn(message, RuntimeWarning, stacklevel=1)
            desk.begin()
        return test(self, desk)

    return run


class Desk:
    """A SCARA's panel, and what the graph says of that arm."""

    def __init__(self, graph, browser, panel, folder):
        self.graph, self.panel, self.folder = graph, panel, folder
        self._truths = graph.listen(JointState, "sim/joint_states", 1)
        self._outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)
        self.page, self.view = look(browser, panel.url)

    def true(self):
        asked = self.graph.node.get_clock().now().nanoseconds * 1e-9

        def is_fresh():
            stamp = self._truths[-1].header.stamp
            return stamp.sec + stamp.nanosec * 1e-9 > asked

        self.graph.wait_until(lambda: self._truths and is_fresh())
        return dict(zip(self._truths[-1].name, self._truths[-1].position, strict=True))

    def outputs(self):
        self.true()
        return self.graph.wait_until(lambda: self._outputs)[-1]

    def drives(self):
        return [motor.drive_id for motor in self.outputs().motors]

    def is_driven(self):
        return any(motor.forward or motor.reverse for motor in self.outputs().motors)

    def wait_until(self, condition):
        def is_starved():
            outputs = self.outputs()
            return outputs.stopped and re.search("ran out|stale|no fresh", outputs.stop_reason)

        self.graph.wait_until(lambda: condition() or is_starved())
        if is_starved():
            raise Starved(self.outputs().stop_reason)

    def begin(self):
        self.graph.call(Trigger, "reset")
        self.graph.wait_until(lambda: not self.outputs().stopped)
        self.state("Ready")

    def press(self, name):
        self.view.get_by_role("button", name=name, exact=True).click()

    def read(self, text):
        try:
            self.wait_until(self.view.get_by_text(text).count)
        except AssertionError:
            pytest.fail(f"{text} is not in: {self.view.locator('body').inner_text()}")

    def tab(self, name):
        self.view.get_by_role("tab", name=name).click()

    def choose(self, label, option):
        self.view.get_by_label(label, exact=True).and_(self.view.locator("input")).click()
        self.view.get_by_role("option", name=option).click()

    def type_target(self, xyz):
        self.tab("Target")
        for axis, value in zip("xyz", xyz, strict=True):
            self.view.get_by_label(f"{axis} (mm)").fill(f"{1000 * value:.2f}")

    def type_joint(self, name, value):
        self.tab("Joints")
        boxes = self.view.get_by_role("tabpanel").get_by_role("textbox")
        boxes.nth(SCARA.arm.names.index(name)).fill(str(value))

    def state(self, text):
        self.wait_until(self.page.locator("#state").get_by_text(text).count)

    def reset(self):
        self.page.get_by_role("button", name="Reset").click()
        self.state("Ready")


@pytest.fixture(scope="class")
def open_desk(module_graph, browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tasks")
    rig = shutil.copy(SCARA.path, folder / f"{RIG_NAME}.yaml")
    with served("up", rig, folder=folder) as panel:
        desk = Desk(module_graph, browser, panel, folder)
        yield desk
        desk.page.close()


@pytest.fixture
def desk(open_desk):
    open_desk.begin()
    yield open_desk
    assert not open_desk.page.errors


@contextmanager
def another_site():
    class Blank(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Blank) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


class TestArm:
    def test_the_page_says_simulated_keeps_names_as_text_and_needs_no_network(self, desk):
        desk.page.locator("#hardware").get_by_text("SIMULATED").wait_for()
        assert desk.page.locator("#rig").text_content() == RIG_NAME
        ours = (desk.panel.url, "data:", "blob:")
        assert [url for url in desk.page.asked_for if not url.startswith(ours)] == []

    @again_if_starved
    def test_a_typed_target_shows_its_branches_and_go_takes_the_arm_there(self, desk):
        xyz = SCARA.arm.fk([math.radians(4), math.radians(14), 0.004, 0])[:3, 3]
        before = desk.drives()
        desk.type_target(xyz)
        desk.read("2 branches")
        desk.choose("Branch", re.compile(r": 16°, -14°, 4 mm"))
        assert desk.drives() == before

        desk.press("Go to the target")
        desk.read("Move: done.")
        true = desk.true()
        assert SCARA.arm.fk(list(true.values()))[:3, 3] == pytest.approx(xyz, abs=1e-3)
        assert math.degrees(true["elbow"]) == pytest.approx(-14, abs=0.2)

    def test_an_unreachable_target_shows_its_reason_and_go_does_nothing(self, desk):
        before = desk.drives()
        desk.type_target([0.5, 0, 0.1])
        desk.read(re.compile(r"No solution.* 100\.0 mm"))
        desk.press("Go to the target")
        desk.read("No branch reaches this target.")
        assert desk.drives() == before

    @again_if_starved
    def test_stop_halts_a_move(self, desk):
        desk.type_joint("shoulder", -130)
        desk.press("Go to these joints")
        desk.wait_until(desk.is_driven)
        desk.page.get_by_role("button", name="STOP").click()
        desk.state("Stopped: the stop service was called")
        desk.read("Stopped: the stop service was called")
        assert not desk.is_driven() and desk.true()["shoulder"] > math.radians(-120)
        desk.reset()

    @again_if_starved
    def test_a_taught_task_is_saved_and_runs(self, desk):
        desk.tab("Teach")
        (desk.folder / "taught.yaml").unlink(missing_ok=True)
        desk.press("all")
        desk.press("Add this pose")
        desk.read("move: {shoulder:")
        taught = desk.true()
        while desk.true()["quill"] < taught["quill"] + 0.002:
            desk.page.get_by_role("button", name="Jog quill +").click(delay=400)
            desk.state("Ready")
        desk.press("Save")
        desk.read("Saved")
        (step,) = load_task(desk.folder / "taught.yaml", SCARA.arm)
        assert step.action.positions == pytest.approx(taught, abs=2e-3)

        desk.choose("Task", "taught.yaml")
        desk.press("Run the task")
        desk.read("taught.yaml: done.")
        assert desk.true()["quill"] == pytest.approx(taught["quill"], abs=2e-4)

    def test_a_task_that_is_stopped_in_a_wait_does_not_go_on_after_reset(self, desk):
        label = "<b>rest</b>"
        before, drives = desk.true(), desk.drives()
        steps = f"- {{wait: {PAUSE} s, label: {label}}}\n- move_by: {{quill: 10 mm}}\n"
        (desk.folder / "pause.yaml").write_text(f"steps:\n{steps}")
        desk.tab("Teach")
        desk.choose("Task", "pause.yaml")
        desk.press("Run the task")
        desk.read(f"step 1 of 2. {label}")
        overdue = time.monotonic() + PAUSE + 2  # by then a task that went on would have moved
        desk.view.get_by_role("button", name="Run the task").press("Escape")
        desk.state("Stopped")
        desk.reset()
        desk.read("step 1: Stopped: the stop service was called")
        desk.wait_until(lambda: time.monotonic() > overdue)
        assert desk.drives() == drives
        assert desk.true() == pytest.approx(before, abs=1e-6)

    @again_if_starved
    def test_stop_works_while_the_view_is_frozen_and_a_late_go_is_dropped(self, desk):
        family = psutil.Process(desk.panel.process.pid).children(recursive=True)
        (view,) = (process for process in family if "panel_view" in process.cmdline())
        desk.type_joint("shoulder", 130)
        mover = ActionClient(desk.graph.node, Move, "move")
        desk.graph.wait_until(mover.server_is_ready)
        mover.send_goal_async(Move.Goal(names=["shoulder"], positions=[2.0]))
        desk.wait_until(desk.is_driven)
        view.suspend()
        thaw = time.monotonic() + 3.2
        try:
            desk.press("Go to these joints")
            desk.page.get_by_role("button", name="STOP").click()
            desk.state("Stopped: the stop service was called")
            assert not desk.is_driven()
            desk.reset()
            before = desk.drives()
            desk.graph.wait_until(lambda: time.monotonic() > thaw)
        finally:
            view.resume()
        desk.read("The panel stood still")
        assert desk.drives() == before

    def test_stop_works_while_the_3d_page_hangs(self, desk, browser):
        hang = """() => setTimeout(() => {
            console.log("hanging");
            for (const end = Date.now() + 20000; Date.now() < end; );
        })"""
        page, _ = look(browser, desk.panel.url)
        box = page.get_by_role("button", name="STOP").bounding_box()
        with page.expect_console_message(lambda said: said.text == "hanging"):
            page.frames[1].evaluate(hang)
        hung_until = time.monotonic() + 15
        page.mouse.click(box["x"] + 9, box["y"] + 9)
        desk.graph.wait_until(lambda: desk.outputs().stopped)
        assert time.monotonic() < hung_until
        page.close()

    def test_a_foreign_page_can_neither_connect_nor_frame_the_panel(self, desk, browser):
        opens = """url => new Promise(tell => {
            const socket = new WebSocket(url);
            socket.onopen = () => tell(true);
            socket.onclose = () => tell(false);
        })"""
        sockets = [desk.panel.url.replace("http", "ws") + path for path in ("controls", "view")]
        assert desk.page.evaluate(opens, sockets[0])
        with another_site() as address, browser.new_page() as foreign:
            foreign.goto(address)
            assert [foreign.evaluate(opens, url) for url in sockets] == [False, False]
            with foreign.expect_console_message(lambda said: "frame-ancestors" in said.text):
                foreign.set_content(f'<iframe src="{desk.panel.url}"></iframe>')


def test_the_demo_pours_once_a_browser_is_there(browser, tmp_path):
    with served("demo", folder=tmp_path) as panel:
        page, view = look(browser, panel.url)
        view.get_by_text(re.compile(r"step \d+ of 19|pour.*(step|: done)")).wait_for()
        page.get_by_label("waist", exact=True).get_by_text(re.compile("closures: [1-9]")).wait_for()
    page.locator("#hardware").get_by_text("NO CONNECTION").wait_for()
    page.close()


@pytest.mark.parametrize(
    ("rig", "sensors", "pose"), [("ball", 3, r"Roll -?[1-9]"), ("planar", 4, r"x -?[1-9]")]
)
def test_a_surface_shows_its_pose_and_each_sensors_health(browser, tmp_path, rig, sensors, pose):
    with served("demo", rig, folder=tmp_path) as panel:
        page, view = look(browser, panel.url)
        view.get_by_text(re.compile(pose)).wait_for()
        page.get_by_text("No fault found").nth(sensors - 1).wait_for()
        assert page.get_by_role("button", name="STOP").count() == 0
        assert not page.errors
        page.close()
