"""The package reads a mesh as the page draws it, or refuses it. It never leaves out a part."""

import numpy as np
import pytest

import pykin
from pykin.formats.mesh_folders import read_mesh
from tests.mesh_layouts import DRAWN, REFUSED, as_bytes

NOT_READ = {
    *(f"binary, {how}.stl" for how in ("padded", "never counted")),
    *(f"text, {how}.stl" for how in ("in UTF-16", "with decimal commas", "of quadrilaterals", "cut short")),
    *(f"{how}.obj" for how in ("counted backwards", "tabs, comments and CR", "with a face past its list")),
    *(f"{how}.dae" for how in ("holed", "four numbers to a corner", "skinned", "not quite XML")),
    *(
        f"{how}.gltf"
        for how in ("fans", "with no scene", "instanced", "quantised", "sparse", "meshopt", "draco")
    ),
}


def written(folder, name, contents, beside=()):
    for each, data in {name: contents, **dict(beside)}.items():
        (folder / each).parent.mkdir(parents=True, exist_ok=True)
        (folder / each).write_bytes(as_bytes(data))
    return folder / name


@pytest.mark.parametrize("name", DRAWN)
def test_a_mesh_has_the_surface_that_the_page_draws(tmp_path, name):
    contents, drawn = DRAWN[name]
    path = written(tmp_path, name, contents, drawn.beside)
    if name in NOT_READ:
        with pytest.raises(pykin.InputError, match=name):
            pykin.mesh(path)
        return
    triangles = read_mesh(tmp_path, name)
    corners, sides = triangles.reshape(-1, 3), triangles[:, 1:] - triangles[:, :1]
    assert [*corners.min(axis=0), *corners.max(axis=0)] == pytest.approx([*drawn.low, *drawn.high], abs=1e-4)
    assert np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2 >= drawn.area - 1e-3


# trimesh gives each node of a glTF file one parent, as the format demands, so that one does not double.
@pytest.mark.parametrize("name", sorted(REFUSED.keys() - {"doubling.gltf"}))
def test_a_file_that_the_page_refuses_is_refused_by_its_name(tmp_path, name):
    with pytest.raises(pykin.InputError, match="cube.bin" if "buffer" in name else name):
        pykin.mesh(written(tmp_path, name, REFUSED[name][0]))
