"""What version 0.1.0 called public still exists, unchanged.

`released/*.txt` were listed from that version's code (commit a35183a), with its nodes running.
`released/rigs` and `released/tasks` are files that it accepted. Add to them at a release, and never
edit a line to make a test pass.
"""

from contextlib import suppress

import pytest
import released_surface as surface


def released(part):
    facts = (surface.RELEASED / f"{part}.txt").read_text().splitlines()
    assert facts
    return facts


def missing(part, facts):
    return sorted(set(released(part)).difference(facts))


def test_python_names_signatures_and_fields_are_kept():
    assert missing("python", surface.python_facts()) == []


def test_commands_flags_and_scripts_are_kept():
    assert missing("commands", surface.command_facts()) == []


def test_released_rigs_and_tasks_mean_the_same():
    assert missing("files", surface.file_facts()) == []


def test_launch_arguments_are_kept():
    assert missing("launch", surface.launch_facts()) == []


def test_interface_fields_and_constants_are_kept():
    pytest.importorskip("mouse_arm_interfaces", reason="needs ROS 2: use ./run test")
    assert missing("interfaces", surface.interface_facts()) == []


def test_running_nodes_keep_their_names_endpoints_and_parameters(graph, tmp_path):
    surface.start_nodes(graph, tmp_path)
    with suppress(AssertionError):  # of the timeout; the next line says what is missing
        graph.wait_until(lambda: not missing("graph", surface.graph_facts(graph.node)))
    assert missing("graph", surface.graph_facts(graph.node)) == []

    nodes = {fact.split()[0] for fact in released("parameters")}
    facts = [fact for node in nodes for fact in surface.parameter_facts(graph, node)]
    assert missing("parameters", facts) == []
