"""The examples of the manual run as they are printed."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import dualdyn

ROOT = Path(__file__).resolve().parents[2]
GALLERY = (ROOT / "docs/gallery.md").read_text(encoding="utf-8").split("\n## ")[1:]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("section", GALLERY, ids=[own.split("\n")[0] for own in GALLERY])
def test_an_example_of_the_gallery_runs_without_a_warning_and_is_drawn(section, command):
    command("examples")
    os.chdir("examples")
    for line in re.findall(r"^    (.+)", section, re.MULTILINE):
        program, *words = shlex.split(line)
        if program == "python":
            subprocess.run([sys.executable, "-W", "error::UserWarning", *words], check=True)
        else:
            assert "warning" not in command(*words)
    (folder,) = re.findall(r"figures/gallery/(.+)\.png", section)
    assert [path for path in Path("results", folder).glob("*.png") if path.stat().st_size > 10_000]


def test_the_case_of_the_readme_swings_to_twice_its_static_deflection():
    (case,) = blocks("README.md", "toml")
    assert len(case.splitlines()) <= 10
    peak = dualdyn.run(case).summary["probes"]["tip"]["peak"][2]
    assert peak == pytest.approx(-2 * 250 / (3 * 210e9 * 0.1 * 0.05**3 / 12), rel=0.02)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("page", ["docs/python.md", "docs/embedding.md"])
def test_the_python_of_a_page_runs(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    printed = capsys.readouterr().out
    assert printed and "nan" not in printed


def test_each_link_of_the_manual_leads_to_a_file_and_a_heading():
    def anchors(path):
        headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", own.lower()).replace(" ", "-") for own in headings}

    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            assert not anchor or anchor in anchors(path), f"{page.name}: {target}#{anchor}"


def test_the_block_of_the_page_on_impact_turns_its_energy_into_plastic_work():
    (case,) = blocks("docs/impact.md", "toml")
    summary = dualdyn.run(case).summary
    assert summary["plastic_work"] == pytest.approx(2700 * 3e-6 * 100**2 / 2, rel=0.1)
    assert not summary.get("warnings")
