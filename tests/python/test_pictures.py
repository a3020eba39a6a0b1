import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import dualdyn


def body_of(path):
    """The coloured pixels to the left of the colour bar, and the box around them."""
    pixels = np.asarray(Image.open(path).convert("RGB"), dtype=int)
    coloured = np.ptp(pixels, axis=2) > 12
    columns = np.flatnonzero(coloured.any(axis=0))
    columns = columns[: np.flatnonzero(np.diff(columns) > 1)[-1] + 1]
    rows = np.flatnonzero(coloured[:, columns].any(axis=1))
    assert rows[0] > 0 and rows[-1] < len(pixels) - 1 and columns[0] > 0
    box = np.ix_(rows, columns)
    return pixels[box], coloured[box]


def column(axis, sign, axes=3):
    """It stands on its foot under its weight, so the stress is largest there."""
    lengths = [5.0 if d == axis else 1.0 for d in range(axes)]
    return {
        "geometry": {"box": lengths, "degree": 2},
        "material": {"density": 1, "young": 1e4, "poisson": 0},
        "boundary": {"side": "uvw"[axis] + str(int(sign < 0)), "fix": "all"},
        "load": {"gravity": -sign * np.eye(axes)[axis]},
    }


@pytest.mark.parametrize(
    ("axis", "sign", "axes"), [(0, 1, 3), (1, 1, 3), (2, 1, 3), (2, -1, 3), (1, 1, 2), (1, -1, 2)]
)
def test_a_body_stands_upright_and_whole(axis, sign, axes):
    (path,) = dualdyn.static(column(axis, sign, axes)).plot()
    pixels, coloured = body_of(path)
    assert len(pixels) > 2.5 * pixels.shape[1]
    redness = (pixels[..., 0] - pixels[..., 2]) * coloured
    assert redness[: len(pixels) // 8].sum() < 0 < redness[-len(pixels) // 8 :].sum()


def test_the_near_side_hides_the_far_one_and_a_mirror_doubles_the_body():
    result = dualdyn.static(column(2, 1), {"geometry.box": [[0, 0.5, 1], 1, 1]})
    above, _ = body_of(result.plot(view=(0, 90))[0])
    below, _ = body_of(result.plot(view=(0, -90))[0])
    assert np.median(above[..., 0] - above[..., 2]) < 0 < np.median(below[..., 0] - below[..., 2])
    doubled, _ = body_of(result.plot(view=(-90, 0), mirror="x", scale=0)[0])
    assert doubled.shape[1] / doubled.shape[0] == pytest.approx(2, rel=0.02)


def test_the_command_draws_a_run_and_its_animation(string, command):
    dualdyn.run(string, {"output.fields_every": 0.5}, output="out")
    assert "out/fields.gif" in command("plot", "out", "--animate", "--time", "0,1")
    assert Image.open("out/fields.gif").n_frames == 5
    assert "no frame near 7" in command("plot", "out", "--time", "7", code=2)
    assert "they have displacement, velocity" in command("plot", "out", "--field", "u", code=2)
    assert "no folder of results" in command("plot", "elsewhere", code=2)
    series = [sys.executable, "-m", "dualdyn.picture", "out/fields.pvd", "last.png"]
    subprocess.run(series, check=True)
    assert Path("last.png").exists()


def test_a_run_without_frames_has_its_traces_drawn(string, command):
    dualdyn.run(string, output="out")
    assert "output.fields_every" in command("plot", "out", "--output", "pictures")
    assert sorted(path.name for path in Path("pictures").iterdir()) == ["energy.png", "probes.png"]


def test_a_field_that_only_the_probes_have_is_drawn_for_them(string):
    paths = dualdyn.run(string).plot(field="acceleration")
    assert [path.name for path in paths] == ["fields.png", "probes.png", "energy.png"]


def test_a_users_own_picture_is_not_replaced(beam):
    Path("fields.png").write_text("mine")
    with pytest.raises(dualdyn.InputError, match="not a picture of dualdyn"):
        dualdyn.static(beam).plot()
    assert Path("fields.png").read_text() == "mine"


def test_waves_that_have_left_are_drawn_while_they_were_there(string):
    string["boundary"] = {"side": "all", "absorbing": True}
    string["initial"] = {"displacement": "exp(-100*(x - 0.5)^2)"}
    result = dualdyn.run(string, {"output.fields_every": 0.2, "time.step": None})
    chosen = result.plot("chosen", time=0.4)[0].read_bytes()
    assert result.plot()[0].read_bytes() == chosen != result.plot(time=2)[0].read_bytes()
