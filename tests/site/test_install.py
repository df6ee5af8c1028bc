"""The package as others get it: built from git, and run far from the checkout."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from build_scripts.environment import ROOT
from build_scripts.numpy_wheel import cache_folder, numpy_wheel
from pykin import InputError
from pykin.hosting import SITE, copy_site

# pip would compile every module of the build's tools, few of which are ever imported.
NO_BYTECODE = {"PIP_COMPILE": "0"}


def test_an_install_from_a_git_url_serves_the_whole_site(tmp_path):
    """In a folder with an awkward name, and with most compiled files missing, so that Node.js runs.

    SymPy, the decoder and the package are compiled just as the runtime is, so they are in the cache.
    """
    home = tmp_path / "José's pykin-main (1)"
    clone, installed, cache, scratch = (home / name for name in ("clone", "installed", "cache", "scratch"))
    cache.mkdir(parents=True)
    scratch.mkdir()
    for pattern in ("*.whl", "algebra-*.zip", "decoder-*.zip", "package-*.zip"):
        for path in cache_folder().glob(pattern):
            shutil.copy(path, cache)
    listing = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT, text=True)
    for name in filter(lambda name: (ROOT / name).exists(), listing.splitlines()):
        (clone / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, clone / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        subprocess.run([*git, *command], cwd=clone, check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", installed]
    # pip builds in a temporary copy of the clone.
    settings = {"TMPDIR": str(scratch), "PYKIN_CACHE": str(cache)} | NO_BYTECODE
    subprocess.run([*pip, f"git+{clone.as_uri()}"], env=os.environ | settings, check=True)
    assert any(cache.glob("runtime-*.zip"))

    site = installed / "pykin" / "site"
    names = [path.relative_to(SITE).as_posix() for path in SITE.rglob("*") if path.is_file()]
    (site / "installed.txt").write_text("yes")
    serve = [sys.executable, "-m", "pykin", "serve", "--port", "0", "--no-open"]
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(installed), "PATH": ""}}
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            assert urllib.request.urlopen(url + "installed.txt").read() == b"yes"
            for name in names:
                assert urllib.request.urlopen(url + name).read() == (SITE / name).read_bytes(), name
        finally:
            server.terminate()


def test_a_checkout_is_installed_in_its_venv_whatever_its_folder_is_called(tmp_path: Path) -> None:
    checkout = tmp_path / "José's pykin (1) [old]"
    for name in ("pykin/__init__.py", "build_scripts/__init__.py"):
        (checkout / name).parent.mkdir(parents=True)
        (checkout / name).touch()
    shutil.copy(ROOT / "build_scripts/environment.py", checkout / "build_scripts")
    (checkout / "pyproject.toml").write_text(
        'project = { name = "pykin", version = "1" }\n'
        'build-system = { requires = [], build-backend = "hatchling.build" }\n'
        'dependency-groups = { site = ["editables", "hatchling"] }\n'
    )
    prepare = "from build_scripts.environment import prepared_python; prepared_python(['site'])"
    subprocess.run([sys.executable, "-c", prepare], cwd=checkout, check=True)
    assert any(checkout.glob(".venv/**/pykin-1.dist-info"))


def test_the_notices_cover_what_the_site_carries():
    notices = (SITE / "notices.txt").read_text(encoding="utf-8")
    for words in (
        "@pyscript/core",
        "MPL-2.0",
        "PYTHON SOFTWARE FOUNDATION",
        "NumPy Developers",
        "Plotly",
        "morphdom",
    ):
        assert words in notices


def test_building_twice_works_but_a_users_file_is_never_overwritten(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    copy_site(tmp_path)
    copy_site(tmp_path)
    assert (tmp_path / "notes.txt").read_text() == "mine"
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "index.html").write_text("mine")
    with pytest.raises(InputError, match=r"index\.html"):
        copy_site(tmp_path / "home")
    assert [path.read_text() for path in (tmp_path / "home").iterdir()] == ["mine"]


def test_a_new_release_takes_the_old_ones_folder_away(tmp_path):
    (tmp_path / "app-old/vendor").mkdir(parents=True)
    (tmp_path / "app-old/vendor/a.js").touch()
    (tmp_path / "pykin-files.txt").write_text("app-old/vendor/a.js\n")
    copy_site(tmp_path)
    (folder,) = tmp_path.glob("app-*")
    assert f"{folder.name}/boot.js" in (tmp_path / "index.html").read_text("utf-8")


def test_numpy_is_used_only_with_its_pinned_hash(tmp_path, monkeypatch):
    pinned = {"file_name": "numpy.whl", "sha256": hashlib.sha256(b"genuine").hexdigest()}
    (tmp_path / "pyodide-lock.json").write_text(json.dumps({"packages": {"numpy": pinned}}))
    (tmp_path / "package.json").write_text('{"version": "1"}')
    monkeypatch.setenv("PYKIN_CACHE", str(tmp_path))
    monkeypatch.setenv("PYKIN_NUMPY", str(tmp_path / "copy"))
    (tmp_path / "numpy.whl").write_bytes(b"rotten in the cache")
    (tmp_path / "copy").write_bytes(b"altered")
    with pytest.raises(SystemExit, match="Could not get"):
        numpy_wheel(tmp_path)
    (tmp_path / "copy").write_bytes(b"genuine")
    assert numpy_wheel(tmp_path).read_bytes() == b"genuine"
