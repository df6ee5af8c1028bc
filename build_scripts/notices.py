"""The notices for everything of other people's that the site carries."""

import json
import re
import zipfile
from pathlib import Path

from build_scripts.environment import ROOT
from build_scripts.node import MODULES

# These are for Node.js, the build and type checking. Nothing of them reaches the site.
_NOT_SHIPPED = tuple(
    f"node_modules/{name}" for name in ("ws", "commander", "@types/", "esbuild", "@esbuild/")
)
_LICENCE_FILE = re.compile(r"(licen[cs]e|notice|copying)[^/]*$", re.IGNORECASE)
_LICENCES = Path(__file__).with_name("licences")
# three.js has no licence file for it. PyScript's notice has the whole text of the same licence.
_DRACO = """Source: https://github.com/google/draco

Copyright The Draco Authors, under the Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0"""


def notices(wheels: list[Path]) -> str:
    sections = {"pykin": (ROOT / "LICENSE").read_text(encoding="utf-8")}
    for path, entry in json.loads((ROOT / "package-lock.json").read_bytes())["packages"].items():
        if path and not entry.get("dev") and not path.startswith(_NOT_SHIPPED):
            title, text = _package_notice(ROOT / path)
            sections[title] = text
    plotly = (MODULES / "plotly.js-basic-dist-min/plotly-basic.min.js").read_text(encoding="utf-8")
    sections["Bundled in plotly.js"] = plotly[plotly.rfind("/*! Bundled license information") :][:20_000]
    sections["Draco, as part of three.js (Apache-2.0)"] = _DRACO
    sections["Python and its standard library, as part of Pyodide"] = (_LICENCES / "python.txt").read_text(
        "utf-8"
    )
    font = (ROOT / "pykin/formats/jobs/hershey.txt").read_text("ascii")
    sections["The Hershey font"] = font.partition("\n")[0]
    for path_to_wheel in wheels:
        with zipfile.ZipFile(path_to_wheel) as wheel:
            for name in filter(_LICENCE_FILE.search, wheel.namelist()):
                if ".dist-info/" in name and not name.endswith("/"):
                    sections[name] = wheel.read(name).decode(errors="replace")
    rule = "=" * 78
    return (
        "\n\n".join(f"{rule}\n{title}\n{rule}\n\n{text.strip()}" for title, text in sections.items()) + "\n"
    )


def _package_notice(folder: Path) -> tuple[str, str]:
    about = json.loads((folder / "package.json").read_bytes())
    licence, source = about["license"], about.get("repository") or about.get("homepage", "")
    texts = [path.read_text("utf-8") for path in sorted(folder.iterdir()) if _LICENCE_FILE.match(path.name)]
    header = f"Source: {source['url'] if isinstance(source, dict) else source}"
    if not texts:
        author = about.get("author", "its authors")
        texts = [f"By {author['name'] if isinstance(author, dict) else author}, under the {licence} licence:"]
        texts.append(f"https://spdx.org/licenses/{licence}.html")
    return f"{about['name']} {about['version']} ({licence})", "\n\n".join([header, *texts])
