"""The manual's commands run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# test/cli/test_run.py runs the demo, and test_bringup_launch.py the launch file.
RUN_ELSEWHERE = ("demo", "test")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def commands(page):
    lines = [shlex.split(line, comments=True) for line in command_lines(page)]
    return [words[1:] for words in lines if words[1] not in RUN_ELSEWHERE]


def command_lines(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [line for line in lines if line.startswith(("./run ", "mouse-arm "))]


@pytest.mark.slow
@pytest.mark.parametrize("words", commands("README.md"), ids=" ".join)
def test_the_readmes_command_succeeds(mouse_arm, words):
    done = mouse_arm(*words)
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip()


@pytest.mark.slow
def test_the_first_arm_goes_as_its_page_says(mouse_arm, tmp_path):
    for name, text in zip(["my_arm", "my_task"], blocks("docs/first-arm.md", "yaml"), strict=True):
        (tmp_path / f"{name}.yaml").write_text(text)
    results = [mouse_arm(*words) for words in commands("docs/first-arm.md")]
    assert [done.returncode for done in results] == [0] * 4
    assert re.search(r"\b0\.0+ mm +250\.0+ mm +200\.0+ mm", results[0].stdout)
    assert (tmp_path / "run.png").stat().st_size > 10_000


@pytest.mark.slow
@pytest.mark.parametrize("program", blocks("docs/python.md", "python"), ids=["connect", "load_rig"])
def test_the_python_pages_program_runs(program, capsys):
    exec(program, {})
    assert "[" in capsys.readouterr().out


def test_the_simulator_pages_plant_moves_its_arm(capsys):
    exec(blocks("docs/simulator.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("[0.52")


@pytest.mark.slow
def test_the_task_pages_example_runs(mouse_arm, tmp_path):
    (tmp_path / "task.yaml").write_text(blocks("docs/tasks.md", "yaml")[0])
    done = mouse_arm("run", "ksr10", "task.yaml", "--direct")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_has_its_file_and_its_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            slugs = [re.sub(r"[^\w\- ]", "", it).lower().replace(" ", "-") for it in headings]
            assert anchor in slugs, f"{path}#{anchor}"
