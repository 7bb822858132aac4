import pytest

from cases import ROOT
from faults.catalogue import FAULTS


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_still_has_its_one_place_in_the_code(name):
    fault = FAULTS[name]
    text = (ROOT / fault.file).read_text(encoding="utf-8")
    assert text.count(fault.old) == 1, f"update {name} in tests/faults/catalogue.py"
    if fault.file.endswith(".py"):
        compile(text.replace(fault.old, fault.new), fault.file, "exec")
    assert fault.tests is None or (ROOT / fault.tests.partition("::")[0]).exists()
