"""Pure-Python packages that the page fetches on first use."""

import hashlib
import sys
from pathlib import Path

from build_scripts.environment import run
from build_scripts.numpy_wheel import cache_folder

# Each package's wheel, and those that it needs.
_PACKAGES = {
    "bs4": {
        "beautifulsoup4-4.15.0-py3-none-any.whl": (
            "d6f88de62e1d4e38ecb1077eb9724cd0eff29d2a08ca16a401e9b9e93f117cf9"
        ),
    },
    "openpyxl": {
        "openpyxl-3.1.5-py2.py3-none-any.whl": (
            "5282c12b107bffeef825f4617dc029afaf41d0ea60823bbb665ef3079dc79de2"
        ),
        "et_xmlfile-2.0.0-py3-none-any.whl": (
            "7a91720bc756843502c3b7504c77b8fe44217c85c537d85037f0f536151b2caa"
        ),
    },
    "xacro": {
        "xacro-2.2.0-py3-none-any.whl": "d963f34f8c2d76d8a4799de556c57da0b14c7d04c13b73db988f6b78bd3a2758",
        # PyYAML has no pure wheel, but works without its compiled part.
        "pyyaml-6.0.5-cp313-cp313-manylinux2014_x86_64.manylinux_2_17_x86_64.manylinux_2_28_x86_64.whl": (
            "7ff4001d34d9ff63ad938638843db68848258d6c7f5d3590b2fd95ace847002e"
        ),
    },
    "svgelements": {
        "svgelements-1.9.6-py2.py3-none-any.whl": (
            "8a5cf2cc066d98e713d5b875b1d6e5eeb9b92e855e835ebd7caab2713ae1dcad"
        ),
    },
    "sympy": {
        "sympy-1.14.0-py3-none-any.whl": "e091cc3e99d2141a0ba2847328f5479b05d94a6635cb96148ccb3f34671bd8f5",
        "mpmath-1.3.0-py3-none-any.whl": "a0b2b9fe80bbcd81a6647ff13108738cfb482d481d826cc0e02f5b35e5c88d2c",
    },
}
_WHEELS = {name: digest for wheels in _PACKAGES.values() for name, digest in wheels.items()}


def wheels_of(package: str) -> list[Path]:
    paths = [cache_folder() / name for name in _PACKAGES[package]]
    for path in paths:
        if not _is_genuine(path):
            path.unlink(missing_ok=True)
            pin = "==".join(path.name.split("-")[:2])
            run(
                sys.executable,
                "-m",
                "pip",
                "download",
                "--no-deps",
                "--only-binary=:all:",
                "--platform=manylinux2014_x86_64",
                "--python-version=3.13",
                "--dest",
                path.parent,
                pin,
            )
            if not _is_genuine(path):
                sys.exit(f"{path.name} does not have the pinned SHA-256, so it is not used.")
    return paths


def _is_genuine(path: Path) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == _WHEELS[path.name]
