import pytest

from folder_order import faults


@pytest.fixture
def checkout(tmp_path):
    files = {
        "docs/design.md": "| `kernels/src/low` | |\n| `kernels/src/high` | |\n",
        "kernels/src/low/a.hpp": "#include <vector>\n",
        "kernels/src/high/b.hpp": '#include "low/a.hpp"\n',
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_includes_from_earlier_folders_pass(checkout):
    assert list(faults(checkout)) == []


@pytest.mark.parametrize("name", ['"high/b.hpp"', "<high/b.hpp>", '"../high/b.hpp"'])
def test_an_include_from_a_later_folder_is_named(checkout, name):
    (checkout / "kernels/src/low/a.cpp").write_text(f"\n#include {name}\n")
    (fault,) = faults(checkout)
    assert fault.startswith("kernels/src/low/a.cpp:2: includes from kernels/src/high")


def test_a_folder_that_the_table_lacks_is_named(checkout):
    (checkout / "kernels/src/new").mkdir()
    (checkout / "kernels/src/new/c.hpp").touch()
    (fault,) = faults(checkout)
    assert fault.startswith("kernels/src/new:")
