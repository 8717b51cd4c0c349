"""What the check of the manual's promise makes of uv's answers. CI runs the check itself."""

import tomllib
from subprocess import CompletedProcess

import pytest
from packaging.requirements import Requirement

from tools.check_wheels import PROJECT, TARGETS, verdict

LIBRARY = '[[packages]]\nname = "maps"\nversion = "2"\nsdist = { path = "maps.tar.gz" }\n'


@pytest.mark.parametrize(
    ("resolved", "error", "is_fault", "said"),
    [
        (LIBRARY + 'wheels = [{ path = "maps.whl" }]', "", False, "1 wheels"),
        (LIBRARY, "", True, "no wheel of maps 2"),
        ("", "No solution found when resolving dependencies", True, "FAILED"),
        ("", "Failed to fetch", False, "NOT CHECKED"),
        ("", "maps.whl is missing an upload date\nNo solution found", False, "NOT CHECKED"),
    ],
)
def test_only_the_projects_own_faults_fail_the_check(resolved, error, is_fault, said):
    found, text = verdict(CompletedProcess([], bool(error), resolved, error))
    assert found == is_fault and said in text


@pytest.mark.parametrize("target", TARGETS, ids=str)
def test_one_line_gives_all_of_a_librarys_limits(target):
    """Unlike uv, pip starts to compile what one line allows before it reads the next."""
    project = tomllib.loads(PROJECT.read_text(encoding="utf-8"))["project"]
    extras = [line for extra in target.extras for line in project["optional-dependencies"][extra]]
    computer = {
        "sys_platform": "darwin" if target.macos else "win32",
        "platform_machine": "arm64" if target.platform.startswith("aarch64") else "x86_64",
        "python_version": target.python,
    }
    needs = map(Requirement, [*project["dependencies"], *extras])
    names = [need.name for need in needs if not need.marker or need.marker.evaluate(computer)]
    assert len(names) == len(set(names))
