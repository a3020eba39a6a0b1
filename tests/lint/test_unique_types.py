import pytest

from unique_types import faults


def checkout_with(root, second):
    for name, text in {"core/a.hpp": "struct Cell {\n};", "tests/b.cpp": second}.items():
        (root / name).parent.mkdir()
        (root / name).write_text(f"namespace dualdyn {{\n{text}\n}}  // namespace dualdyn\n")
    return root


@pytest.mark.parametrize(
    "text", ["struct Cell {", "class Cell final : public Base {", "enum class Cell { a, b };"]
)
def test_a_second_definition_is_named(tmp_path, text):
    assert faults(checkout_with(tmp_path, text)) == [
        "tests/b.cpp: dualdyn::Cell is also in core/a.hpp"
    ]


@pytest.mark.parametrize(
    "text",
    [
        "struct Cell;",
        "struct Table {\n  struct Cell {};\n};",
        "namespace {\nstruct Cell {};\n}  // namespace",
        "namespace band {\nstruct Cell {};\n}  // namespace band",
    ],
)
def test_declarations_and_other_scopes_pass(tmp_path, text):
    assert faults(checkout_with(tmp_path, text)) == []
