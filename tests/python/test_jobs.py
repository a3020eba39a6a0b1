import gc
import json
import logging
import os
import pickle
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import dualdyn


def test_a_run_gives_the_summary_and_the_files_of_the_command_line(command):
    case = dualdyn.example_path()
    command("run", case, "--set", "time.end=0.1", "--output", "theirs")
    theirs, ours = dualdyn.load("theirs"), dualdyn.run(case, {"time.end": 0.1}, output="ours")
    assert ours.summary == json.loads(Path("ours/summary.json").read_text())
    assert list(ours.summary) == list(theirs.summary)
    assert sorted(os.listdir("ours")) == sorted(os.listdir("theirs"))
    for name, values in theirs.probes["crown"].items():
        assert ours.probes["crown"][name] == pytest.approx(values, abs=1e-9 * abs(values).max())
    assert "acceleration_absolute" in ours.probes["crown"]
    assert str(ours).startswith("Displacement at the probes")


def test_the_arrays_of_a_run_follow_the_closed_form(string):
    result = dualdyn.run(string, {"output.stresses": True, "probe.point": [0.25]})
    probe = result.probes["middle"]
    phase, size = np.pi * probe.time, np.sqrt(0.5)
    assert probe.displacement == pytest.approx(size * np.cos(phase), abs=1e-5)
    assert probe["velocity"] == pytest.approx(-np.pi * size * np.sin(phase), abs=1e-4)
    assert probe.stress == pytest.approx(np.pi * size * np.cos(phase), abs=1e-4)
    assert result.energy.kinetic + result.energy.strain == pytest.approx(np.pi**2 / 4, rel=1e-5)
    x = np.linspace(0, 1, 7)
    assert result.evaluate("displacement", x) == pytest.approx(np.sin(np.pi * x), abs=1e-5)
    assert result.frames[-1]["displacement"].max() == pytest.approx(1, abs=1e-5)
    assert os.listdir() == []
    assert pickle.loads(pickle.dumps(probe)).time.size == 2001
    with pytest.raises(AttributeError, match="displacement, velocity"):
        _ = probe.speed


def test_a_static_field_is_exact_at_any_points(beam):
    result = dualdyn.static(beam)
    points = np.random.default_rng(0).uniform([0, -0.2], [2, 0.2], (50, 60, 2))
    x, y = points[..., 0], points[..., 1]
    expected = np.stack([6e-3 * x * y, -3e-3 * x**2], axis=-1)
    assert result.evaluate("displacement", points) == pytest.approx(expected, abs=1e-10)
    assert result.evaluate("stress", points)[..., 0] == pytest.approx(6 * y, abs=1e-7)
    assert result.evaluate("von_mises", [1.0, -0.1]) == pytest.approx(0.6)
    assert result.probes["top"].von_mises == pytest.approx(1.2)
    assert result.reactions["wall"].moment == pytest.approx(0.032)
    with pytest.raises(dualdyn.InputError, match=r"point 1: \(3, 0\) is outside the body, by 1"):
        result.evaluate("stress", [[1, 0], [3, 0]])
    found = result.evaluate("von_mises", [[1, 0.1], [3, 0]], outside="nan")
    assert found == pytest.approx([0.6, np.nan], nan_ok=True)
    with pytest.raises(dualdyn.InputError, match='no field "velocity"; it has displacement, str'):
        result.evaluate("velocity", [1, 0])
    with pytest.raises(dualdyn.InputError, match="last entry must be 2"):
        result.evaluate("stress", np.zeros((2, 9)))


@pytest.mark.parametrize(
    ("example", "short"),
    [
        ("taylor_copper.toml", {"time.steps": 1500}),
        ("dented_can.toml", {"time.end": 5e-4, "geometry.element_size": 0.008}),
    ],
)
def test_fields_with_history_are_those_of_the_probes(example, short):
    result = dualdyn.run(dualdyn.example_path(example), {**short, "probe": []})
    frame = result.frames[-1]
    chosen = np.argsort(frame.von_mises)[-400::40]
    probes = [{"name": f"p{i}", "point": point} for i, point in enumerate(frame.points[chosen])]
    result = dualdyn.run(dualdyn.example_path(example), {**short, "probe": probes})
    for field in ("von_mises", "plastic_strain"):
        expected = [own[field][-1] for own in result.probes.values()]
        found = [result.evaluate(field, point) for point in frame.points[chosen]]
        assert found == pytest.approx(expected, rel=1e-7)
    assert min(own.von_mises[-1] for own in result.probes.values()) > 1e5


def test_modes_have_frequencies_in_hertz_and_shapes(string):
    result = dualdyn.modes(string, count=3)
    assert result.frequency == pytest.approx([0.5, 1.0, 1.5], rel=1e-5)
    assert result.effective_mass[:, 0] == pytest.approx(
        8 / np.pi**2 * np.array([1, 0, 1 / 9]), abs=1e-5
    )
    shape = result.evaluate("displacement", [0.25, 0.5, 0.75], mode=1)
    assert shape / shape[0] == pytest.approx([1, 0, -1], abs=1e-6)
    assert [frame.time for frame in result.frames] == [1, 2, 3]
    with pytest.raises(dualdyn.InputError, match="from 0 to 2"):
        result.evaluate("displacement", [0.5])


def test_pyvista_gets_the_arrays_that_we_read(beam):
    for cuts in ([0, 2], [0, 1, 2]):
        result = dualdyn.static(beam, {"geometry.box": [cuts, [-0.2, 0.2]]})
        grid, frame = result.to_pyvista(), result.frames[0]
        assert np.array_equal(grid.points, frame.points)
        assert np.array_equal(grid["stress"], frame.stress)
        assert np.array_equal(
            grid.cast_to_unstructured_grid().cell_connectivity, frame.cells.ravel()
        )
        assert grid.GetPointData().GetArray("stress").GetComponentName(3) == "XY"


def test_an_error_names_the_key_and_no_line_of_a_dict(string):
    string["material"]["densty"] = 1
    with pytest.raises(dualdyn.InputError, match="^material.densty: unknown key.*density"):
        dualdyn.run(string)
    with pytest.raises(dualdyn.InputError, match="^case:2: geometry.degree"):
        dualdyn.check("\ngeometry = {box = [1], degree = 9}")
    with pytest.raises(dualdyn.InputError, match="load.time: only an initial field"):
        dualdyn.run({"load": {"time": np.sin}})
    with pytest.raises(dualdyn.InputError, match="type ndarray"):
        dualdyn.run({"load": {"time": np.ones(3, complex)}})


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_users_text_stays_text(string):
    names = ['=1,"2"', "a.b\\c\x7f", "größe 😀", "_$x"]
    string["probe"] = [{"name": name, "point": [0.5]} for name in names]
    result = dualdyn.run(string, "time.end=0.01")
    assert list(result.probes) == list(result.summary["probes"]) == names
    assert len(result.plot()) == 3


def test_warnings_and_notes_reach_python(string, caplog):
    del string["initial"]
    with pytest.warns(UserWarning, match="nothing moves") as caught, caplog.at_level(logging.INFO):
        dualdyn.run(string, {"damping": {"ratio": 0.05, "frequencies": [1]}})
    assert caught[0].filename == __file__
    assert "damping.ratio gives" in caplog.text


def test_a_failed_run_keeps_what_it_had(beam):
    beam["material"]["model"] = "neo-hookean"
    beam["load"] = {"side": "u1", "traction": ["-1e5*t^4", 0]}
    with pytest.raises(dualdyn.NumericalError) as caught:
        dualdyn.run(beam, {"time.end": 5})
    assert caught.value.result.summary["status"] == "failed"
    assert caught.value.result.probes["top"].time[-1] > 0.05


def test_ctrl_c_stops_a_run_and_a_restart_has_the_same_bits(string):
    string["time"] = {"steps": 10**7, "step": 1e-3}
    string["output"] = {"probe_steps": 1000, "energy_steps": 1000}
    with pytest.raises(dualdyn.Interrupted) as caught:
        dualdyn.run(string, progress=lambda done: os.kill(os.getpid(), signal.SIGINT))
    partial = caught.value.result
    assert partial.summary["status"] == "stopped"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    steps = {"time.steps": partial.summary["steps"] + 10}
    continued = dualdyn.run(string, steps, restart=partial)
    del partial, caught
    gc.collect()
    whole = dualdyn.run(string, steps)
    assert np.array_equal(continued.probes["middle"].velocity, whole.probes["middle"].velocity)
    assert continued.folder.is_dir()
    folder = continued.folder
    del continued
    gc.collect()
    assert not folder.exists()


@pytest.mark.parametrize("job", [dualdyn.static, dualdyn.modes])
def test_ctrl_c_stops_a_solver(beam, job):
    beam["geometry"]["subdivisions"] = [900, 300]
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        job(beam, output="out")
        time.sleep(5)
    assert not os.path.exists("out")


def test_results_are_set_aside_with_their_pictures_and_old_frames_are_not_misread(string):
    string["output"] = {"fields_every": 0.5}
    first = dualdyn.run(string, output="out")
    first.plot()
    dualdyn.run(string, {"initial.displacement": "x*(1 - x)"}, output="out")
    assert Path("out/earlier-1/fields.png").exists() and not Path("out/fields.png").exists()
    assert first.probes["middle"].displacement[0] == pytest.approx(1)
    with pytest.raises(dualdyn.Error, match="has been replaced"):
        first.frames[0]


def test_the_results_of_each_release_open():
    folders = list(Path(__file__).parent.parent.glob("release/*/results/*/*"))
    assert len(folders) >= 22
    for folder in folders:
        result = dualdyn.load(folder)
        assert result.energy.time.size > 0 and result.probes
        assert all(np.isfinite(frame.displacement).all() for frame in result.frames)
    assert any(dualdyn.load(folder).frames for folder in folders)


def test_a_restart_takes_the_checkpoint_of_its_own_result_and_deletes_nothing(string):
    with pytest.raises(dualdyn.InputError, match="give output.checkpoint_every"):
        dualdyn.run(string, restart=dualdyn.run(string))
    string["output"] = {"checkpoint_every": 5}
    first = dualdyn.run(string, output="out")
    first.plot()
    branch = dualdyn.run(string, {"time.end": 3}, restart="out", output="branch")
    assert branch.summary["restarted_at_step"] == 2000
    dualdyn.run(string, {"time.end": 3}, restart=first)
    assert list(Path("out").glob("**/probes.png"))
    with pytest.raises(dualdyn.InputError, match="a later run has replaced the checkpoint"):
        dualdyn.run(string, {"time.end": 4}, restart=first, output="late")


def test_a_point_on_a_joint_has_one_stress_whatever_came_before_it(beam):
    beam["geometry"]["box"][0] = [0, 1, 2]
    beam["material"] = [{**beam["material"], "patches": i, "young": 10**i} for i in range(2)]
    beam["initial"], beam["time"] = {"displacement": [0, "0.01*x"]}, {"steps": 0}
    found = dualdyn.run(beam).evaluate("stress", [[1, 0], [1.5, 0], [1, 0]])[:, 3]
    assert found == pytest.approx([0.005, 0.05, 0.005], rel=1e-3)
