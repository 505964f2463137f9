import socket
import subprocess
import sys

import pytest

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.panel.access import TOKEN_VARIABLE, Access, Forbidden
from mouse_arm.panel.options import PanelOptions


@pytest.fixture(autouse=True)
def no_token(monkeypatch):
    monkeypatch.delenv(TOKEN_VARIABLE, raising=False)


@pytest.mark.parametrize("host", ["127.0.0.1:8080", "localhost:9000", "[::1]:8080", "LOCALHOST"])
def test_our_own_page_is_let_in_also_through_a_tunnel(host):
    assert Access("127.0.0.1").admit("/view", [host], [f"http://{host}"]) == "/view"


@pytest.mark.parametrize(
    ("hosts", "origins"),
    [
        (["localhost:8080"], ["http://other.example"]),
        (["localhost:8080"], ["http://localhost:8081"]),
        (["localhost:8080"], ["null"]),
        (["localhost:8080"], ["http://localhost:8080", "http://other.example"]),
        (["other.example:8080"], ["http://other.example:8080"]),
        (["localhost.other.example"], []),
        (["192.0.2.1:8080"], []),
        (["localhost", "other.example"], []),
        ([], []),
    ],
)
def test_a_foreign_origin_or_host_is_refused(hosts, origins):
    with pytest.raises(Forbidden):
        Access("127.0.0.1").admit("/", hosts, origins)


def test_the_network_needs_a_token_that_is_new_each_time():
    access = Access("0.0.0.0")
    token = access.url(8080).split("/")[3]
    assert len(token) >= 24 and token not in Access("0.0.0.0").url(8080)
    for host in ("192.0.2.1:8080", socket.gethostname()):
        assert access.admit(f"/{token}/view", [host], []) == "/view"
    for path, host in [("/", "192.0.2.1"), ("/é/", "localhost"), (f"/{token}/", "other.example")]:
        with pytest.raises(Forbidden):
            access.admit(path, [host], [])


def test_a_chosen_token_must_be_long(monkeypatch):
    monkeypatch.setenv(TOKEN_VARIABLE, "1234")
    with pytest.raises(InputError, match="16 to 128"):
        Access("0.0.0.0")


def test_without_viser_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "viser", None)
    with pytest.raises(MouseArmError, match=r"needs viser.*pip install"):
        PanelOptions().check()


def test_the_commands_do_not_import_viser():
    code = "import sys; from mouse_arm.cli.commands import demo, up; exit('viser' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["up", "ball", "--port", "0"], "Add --panel"),
        (["up", "ball", "--panel", "--port", "70000"], "up to 65535"),
        (["up", "ball", "--panel", "--listen", "robot"], "Give an IP address"),
        (["up", "ball", "--panel", "--tasks", "missing"], "is no folder"),
        (["demo", "--panel", "--port", "0", "--direct"], "does not go with --panel"),
    ],
)
def test_bad_options_are_refused_before_anything_starts(mouse_arm, words, message):
    pytest.importorskip("viser", reason="needs viser: use ./run test")
    done = mouse_arm(*words)
    assert done.returncode == 2 and message in done.stderr


def test_a_port_in_use_is_refused():
    pytest.importorskip("viser", reason="needs viser: use ./run test")
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        pytest.raises(MouseArmError, match=r"already in use\. Choose another port"),
    ):
        PanelOptions(taken.getsockname()[1]).check()
