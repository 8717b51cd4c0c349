"""What the check of the manual's promise makes of uv's answers. CI runs the check itself."""

from subprocess import CompletedProcess

import pytest

from tools.check_wheels import verdict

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
