"""Files of many variables: whatever is inside is offered, and whatever is passed over is listed."""

import io
import json

import h5py
import numpy as np
import pytest
import scipy.io

import b3explore as b3
from tests import oracle
from tests.problems.test_binary_files import save_json, save_npz, save_v7, save_v73
from tests.problems.test_text_files import GAIN, read

# Octave 7.3 saved one workspace, full of multiples of GAIN, as text, with -hdf5 and with -v7.
OCTAVE = [oracle.DATA / "octave" / f"kinds.{suffix}" for suffix in ("txt", "h5", "mat")]
MULTIPLES = {"G": 1, "s.G": 2, "c{1}": 3, "a(1).M": 4, "a(2).M": 5, "Z": 1 + 2j, "S": 1, "F": 1, "last": 7}
savers = pytest.mark.parametrize("save", [save_v7, save_v73, save_npz, save_json])


@pytest.mark.parametrize("path", OCTAVE, ids=lambda path: path.suffix)
def test_what_octave_saves(path):
    with pytest.raises(b3.AmbiguousInput) as asked:
        b3.load(path)
    assert {choice.options.get("variable") for choice in asked.value.choices} >= {*MULTIPLES, "I", "D"}
    wanted = {name: GAIN * factor for name, factor in MULTIPLES.items()}
    wanted |= {"I": [[1, 2], [3, 4], [5, 7]], "D": [[1, 0], [0, 2]]}
    for name, gain in list(wanted.items())[:: 2 if path.suffix == ".mat" else 1]:  # each of those starts a process
        np.testing.assert_allclose(b3.load(path, variable=name).gain, gain, rtol=1e-7)
    assert b3.load(path, variable="G").labels[:2] == ("T1", "Flow")


def test_a_damaged_variable_in_octaves_text_spoils_no_other():
    text = OCTAVE[0].read_text(encoding="utf-8").replace(" 1234.5 2\n", "", 1)
    assert "G (damaged or cut off)" in read(text, variable="last").origin
    with pytest.raises(b3.InputError, match=r"G \(damaged or cut off\) cannot be read"):
        read(text, variable="G")


def mat_bytes(**variables):
    scipy.io.savemat(file := io.BytesIO(), variables)
    return file.getvalue()


@pytest.mark.parametrize("spoilt", [{144: 0x63}, {177: 0x7F}], ids=["raises", "crashes"])
def test_a_damaged_variable_in_a_mat_file_spoils_no_other(spoilt):
    data = bytearray(mat_bytes(A=np.eye(2), G=GAIN))
    for at, byte in spoilt.items():
        data[at] = byte
    problem = read(bytes(data))
    assert (problem.gain.tolist(), "damaged" in problem.origin) == (GAIN.tolist(), True)


def test_an_object_is_listed_and_a_bystander_is_not_solved_in_its_place(tmp_path):
    for name, matrix in {"tall": GAIN, "square": np.eye(2)}.items():
        save_v73(path := tmp_path / name, noise=matrix, sys=np.ones((6, 1)))
        with h5py.File(path, "r+") as file:
            file["sys"].attrs.update(MATLAB_class=np.bytes_("ss"), MATLAB_object_decode=3)
    assert "skipped the variable sys (an object)" in b3.load(tmp_path / "tall").origin
    with pytest.raises(b3.AmbiguousInput, match=r"Only noise \(2 x 2\).*sys \(an object\).*dcgain"):
        b3.load(tmp_path / "square")


def test_an_object_in_a_v7_file_is_named():
    def element(kind, data):
        return np.array([kind, len(data)], "<u4").tobytes() + data + bytes(-len(data) % 8)

    flags, names = (
        element(6, np.array([17, 0], "<u4").tobytes()),
        (element(1, word) for word in (b"sys", b"MCOS", b"ss")),
    )
    opaque = element(14, flags + b"".join(names) + mat_bytes(x=np.ones((6, 1), "u4"))[128:])
    assert "skipped the variable sys (an object)" in read(mat_bytes(G=GAIN) + opaque).origin


def test_the_matrices_in_an_old_style_object_or_a_struct_array_are_offered():
    fields = np.array([[(GAIN,), (2 * GAIN,)]], [("d", object)])
    data = mat_bytes(runs=fields, sys=scipy.io.matlab.MatlabObject(fields[:, :1], "ss"), noise=np.eye(2))
    with pytest.raises(b3.AmbiguousInput, match=r"runs\(1\)\.d .*runs\(2\)\.d .*sys\.d .*noise"):
        read(data)
    assert read(data, variable="runs(2).d").gain.tolist() == (2 * GAIN).tolist()


def test_a_matrix_beside_small_boxed_ones_still_loads():
    problem = read(mat_bytes(G=GAIN, settings=np.array([np.eye(2), "fast"], object)))
    assert (problem.gain.tolist(), "settings{1} (2 x 2)" in problem.origin) == (GAIN.tolist(), True)


def test_numpy_and_json_list_what_they_pass_over(tmp_path):
    save_npz(tmp_path / "a", G=GAIN, info=np.array([{}]), when=np.array(["2007"], "M8[Y]"))
    assert "info (Python objects) and when (records or dates)" in b3.load(tmp_path / "a").origin
    assert (
        "title (no numbers) and log (no table)"
        in read(json.dumps({"G": GAIN.tolist(), "title": "a", "log": [{"by": "x"}]})).origin
    )


@savers
@pytest.mark.parametrize("names", [{"Gy": "G", "Gyd": "Gd", "Wn": "Wny"}, {"Wd": "md", "Wn": "me"}])
def test_a_plants_usual_other_names(tmp_path, save, names):
    parts = oracle.plant_parts(0)
    save(tmp_path / "file", **{names.get(part, part): value for part, value in parts.items()}, nu=np.array(2))
    model = b3.load(tmp_path / "file")
    assert model.gain.tolist() == b3.PlantModel(**parts).gain.tolist()
    assert f"Wn is {names['Wn']}" in model.origin


@savers
def test_unknown_names_are_offered_by_shape_and_can_be_given(tmp_path, save):
    parts, path = oracle.plant_parts(0, inputs=1), tmp_path / "file"
    names = {"Gy": "Ku", "Gyd": "Kd", "Wd": "size_d", "Wn": "Rauschen"}
    save(path, **{names.get(part, part): value for part, value in parts.items()})
    with pytest.raises(b3.AmbiguousInput, match="lacks Gy, Gyd, Wd and Wn") as asked:
        b3.load(path)
    assert {"names": names} in [choice.options for choice in asked.value.choices]
    assert b3.load(path, names=names).gain.tolist() == b3.PlantModel(**parts).gain.tolist()
    names, parts = {part: f"m_{at}" for at, part in enumerate(parts)}, oracle.plant_parts(0)
    save(path, **{names[part]: value for part, value in parts.items()})
    with pytest.raises(b3.AmbiguousInput) as asked:
        b3.load(path)
    assert {"names": names} in [choice.options for choice in asked.value.choices]
    assert b3.load(path, names=names).gain.tolist() == b3.PlantModel(**parts).gain.tolist()


def test_a_gain_beside_two_weights_is_no_plant(tmp_path):
    save_npz(tmp_path / "file", G=GAIN, Wd=np.ones(2), Wn=np.ones(3))
    assert b3.load(tmp_path / "file").gain.tolist() == GAIN.tolist()
