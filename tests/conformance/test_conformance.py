import tomllib
from pathlib import Path

import pytest

from conformance import HEADER, faults, unmark
from support import check_case

HERE = Path(__file__).parent
CASES = {
    f"{path.stem}-{name}": case
    for path in sorted(HERE.glob("*.toml"))
    for name, case in tomllib.loads(path.read_text("utf-8")).items()
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    text, marked = unmark(HEADER + CASES[name]["source"])
    report = check_case(text).to_json()
    assert list(faults(CASES[name], marked, report)) == []
