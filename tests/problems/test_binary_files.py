"""Workbooks, MATLAB and NumPy files, and whole plant models."""

import datetime
import json
import pickle
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import b3explore as b3
from b3explore.problems import limits
from tests import oracle

GAIN, NAMES = oracle.gaussian(3, 2), ["T1", "Flow", "Δp"]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def save_v73(path, **variables):
    """MATLAB's layout: HDF5 after a 512-byte header, arrays transposed, text as UTF-16."""
    with h5py.File(path, "w", userblock_size=512) as file:

        def put(name, data, kind, **options):
            dataset = file.create_dataset(name, data=data, **options)
            dataset.attrs["MATLAB_class"] = np.bytes_(kind)
            return dataset

        for name, value in variables.items():
            if isinstance(value, list):
                cells = [
                    put(f"#refs#/{name}{at}", np.array([[ord(c)] for c in word], "u2"), "char").ref
                    for at, word in enumerate(value)
                ]
                put(name, np.array([cells], h5py.ref_dtype), "cell")
            elif np.iscomplexobj(value):
                put(name, np.rec.fromarrays([value.T.real, value.T.imag], names="real,imag"), "double")
            else:
                put(name, np.atleast_2d(value).T, "double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def save_npz(path, **variables):
    with path.open("wb") as file:
        np.savez_compressed(file, **variables)


def save_v7(path, **variables):
    cells = {name: np.array(value, object) if isinstance(value, list) else value for name, value in variables.items()}
    scipy.io.savemat(path, cells, do_compression=True, appendmat=False)


def save_json(path, **variables):
    path.write_text(json.dumps({name: np.asarray(value).tolist() for name, value in variables.items()}))


@pytest.mark.parametrize("save", [save_v7, save_v73, save_npz, save_json])
def test_a_workspace_with_one_matrix_and_its_labels(tmp_path, save):
    save(tmp_path / "file", G=GAIN, sensors=NAMES, scale=np.array(2.0), times=np.arange(5.0))
    problem = b3.load(tmp_path / "file")
    assert (problem.gain.tolist(), list(problem.labels)) == (GAIN.tolist(), NAMES)


@pytest.mark.parametrize("save", [save_v7, save_v73, save_npz, save_json])
def test_several_matrices_need_a_choice(tmp_path, save):
    save(tmp_path / "file", A=GAIN, B=2 * GAIN)
    with pytest.raises(b3.InputError, match="several matrices"):
        b3.load(tmp_path / "file")
    with pytest.raises(b3.InputError, match="Choose from: A, B"):
        b3.load(tmp_path / "file", variable="C")
    assert b3.load(tmp_path / "file", variable="B").gain.tolist() == (2 * GAIN).tolist()


@pytest.mark.parametrize("save", [save_v7, save_v73, save_npz])
def test_complex_gains(tmp_path, save):
    save(tmp_path / "file", G=GAIN * (1 + 2j))
    assert b3.load(tmp_path / "file").gain.tolist() == (GAIN * (1 + 2j)).tolist()


@pytest.mark.parametrize(
    ("content", "version"),
    [({"plant": {"G": GAIN, "note": "x"}}, "5"), ({"G": scipy.sparse.csc_array(GAIN)}, "5"), ({"G": GAIN}, "4")],
)
def test_matlab_structs_sparse_matrices_and_old_files(tmp_path, content, version):
    scipy.io.savemat(tmp_path / "file.mat", content, format=version)
    assert b3.load(tmp_path / "file.mat").gain.tolist() == GAIN.tolist()


@pytest.mark.parametrize("save", [save_v7, save_v73, save_npz, save_json])
@pytest.mark.parametrize("weights", [np.array, np.diag])
@pytest.mark.parametrize("inputs", [1, 2])
def test_plant_models(tmp_path, save, weights, inputs):
    parts = oracle.plant_parts(0, inputs=inputs)
    save(
        tmp_path / "file",
        **{**parts, "Wd": weights(parts["Wd"]), "Wn": weights(parts["Wn"])},
        measurements=list("abcdefgh"),
    )
    model = b3.load(tmp_path / "file")
    assert (model.gain.tolist(), model.labels[0]) == (b3.PlantModel(**parts).gain.tolist(), "a")
    assert b3.load(tmp_path / "file", variable="Gy").gain.tolist() == parts["Gy"].tolist()


def test_a_model_that_lacks_a_part_says_so(tmp_path):
    save_npz(tmp_path / "file", **{name: part for name, part in oracle.plant_parts(0).items() if name != "Wn"})
    with pytest.raises(b3.InputError, match="lacks Wn"):
        b3.load(tmp_path / "file")


@pytest.mark.parametrize("suffix", ["xlsx", "json"])
def test_a_labelled_model_is_aligned_by_label(tmp_path, suffix):
    parts, y, u, d = oracle.plant_parts(0), list("abcdefgh"), ["L", "V"], ["F", "z"]
    tables = {
        "Gy": pd.DataFrame(parts["Gy"], y, u),
        "Gyd": pd.DataFrame(parts["Gyd"], y, d).iloc[::-1],
        "Juu": pd.DataFrame(parts["Juu"], u, u),
        "Jud": pd.DataFrame(parts["Jud"], u, d).iloc[::-1],
        "Wd": pd.Series(parts["Wd"], d).iloc[::-1],
        "Wn": pd.Series(parts["Wn"], y).iloc[::-1],
    }
    path = tmp_path / f"model.{suffix}"
    if suffix == "json":
        path.write_text(json.dumps({name: table.to_dict() for name, table in tables.items()}))
    else:
        with pd.ExcelWriter(path) as writer:
            for name, table in tables.items():
                table.to_excel(writer, sheet_name=name)
    np.testing.assert_allclose(b3.load(path).gain, b3.PlantModel(**parts).gain)


def test_a_model_in_bare_sheets(tmp_path):
    parts = {**oracle.plant_parts(0), "Wd": np.array([1.0, 2.0])}
    path = workbook(
        tmp_path / "m.xlsx", Notes=[["hello"]], **{name: np.atleast_2d(part) for name, part in parts.items()}
    )
    np.testing.assert_allclose(b3.load(path).gain, b3.PlantModel(**parts).gain)


def test_sheets(tmp_path):
    table = [["name", "L", "V"], ["T1", 1.125, "2,5"], [101, 3, 4.5], ["T3", 1, 1]]
    cover = [["Gains"], ["Version", 3], ["Date", datetime.date(2007, 11, 12)]]
    problem = b3.load(workbook(tmp_path / "one.xlsx", Cover=cover, Data=[*table[:1], ["T1", 1.125, "2.5"], *table[2:]]))
    assert (problem.labels, problem.gain[0].tolist()) == (("T1", "101", "T3"), [1.125, 2.5])
    assert b3.load(workbook(tmp_path / "commas.xlsx", Data=table)).gain.tolist() == [[1.125, 2.5], [3, 4.5], [1, 1]]
    two = workbook(tmp_path / "two.xlsx", A=GAIN, B=2 * GAIN)
    with pytest.raises(b3.InputError, match=r"A and B.*sheet='A'"):
        b3.load(two)
    np.testing.assert_allclose(b3.load(two, sheet="B").gain, 2 * GAIN)


@pytest.mark.parametrize(
    ("cell", "message"), [("=1+1", "formula"), (datetime.date(2007, 1, 2), "2007-01-02"), (True, "True")]
)
def test_cells_that_hold_no_number(tmp_path, cell, message):
    with pytest.raises(b3.InputError, match=f"row b.*{message}"):
        b3.load(workbook(tmp_path / "f.xlsx", S=[["a", 1, 2], ["b", cell, 4], ["c", 5, 7]]))


def test_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    np.save(tmp_path / "a.npy", np.array([Trap()]), allow_pickle=True)
    save_npz(tmp_path / "a.npz", G=np.array([Trap()]))
    (tmp_path / "a.pkl").write_bytes(pickle.dumps(Trap()))
    for name in ("a.npy", "a.npz", "a.pkl"):
        with pytest.raises(b3.InputError, match="run code"):
            b3.load(tmp_path / name)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize("save", [save_v7, save_v73, save_npz, lambda path, G: workbook(path, S=G)])
def test_limits_and_damage(tmp_path, monkeypatch, save):
    path = tmp_path / "file"
    save(path, G=oracle.gaussian(300, 10))
    with monkeypatch.context() as patch:
        patch.setattr(limits, "UNPACKED_BYTES", 20_000)
        with pytest.raises(b3.InputError, match="unpacks to more than"):
            b3.load(path)
        patch.setattr(limits, "FILE_BYTES", 1000)
        with pytest.raises(b3.InputError, match="larger than the limit"):
            b3.load(path)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(b3.InputError, match="damaged or cut off"):
        b3.load(path)


def test_a_mat_file_that_crashes_scipy_is_only_an_error(tmp_path):
    scipy.io.savemat(tmp_path / "file.mat", {"G": GAIN})
    data = bytearray((tmp_path / "file.mat").read_bytes())
    data[177] = 0x7F  # the type code of the numbers, which SciPy uses as an index unchecked
    (tmp_path / "file.mat").write_bytes(data)
    with pytest.raises(b3.InputError, match="damaged"):
        b3.load(tmp_path / "file.mat")


def test_a_mat_file_cannot_pull_in_another_file(tmp_path):
    (tmp_path / "secret").write_bytes(GAIN.tobytes())
    with h5py.File(tmp_path / "file.mat", "w") as file:
        file.create_dataset("G", (3, 2), "f8", external=[(str(tmp_path / "secret"), 0, 48)])
    with pytest.raises(b3.InputError):
        b3.load(tmp_path / "file.mat")


def test_other_things_than_matrices(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("content.xml", "")
    np.save(tmp_path / "cube.npy", np.ones((2, 2, 2)))
    for name, message in {
        "a.zip": "Save the table as",
        "cube.npy": "two-dimensional",
        "none": "Cannot read",
        ".": "Cannot read",
    }.items():
        with pytest.raises(b3.InputError, match=message):
            b3.load(tmp_path / name)
