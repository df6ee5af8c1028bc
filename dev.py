"""Builds, serves and tests pykin from a checkout. It needs only Python 3.11 or later.

python3 dev.py serve [--port N] [--no-open]   build the site, serve it and open a browser
python3 dev.py test [PYTEST ARGUMENTS]        run all tests, in a real browser too, or those named
python3 dev.py test --quick                   run all that need neither a browser nor the built site
python3 dev.py lint                           run the linters and type checkers
python3 dev.py check                          lint while the site is built, and then run all tests
python3 dev.py bench [PART] [--quick]         time the solver, the page and the rest beside their peers
python3 dev.py pictures [NAME...]             take the manual's pictures of the page again
python3 dev.py site                           only build the site
"""

import subprocess
import sys

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("pykin needs Python 3.11 or later.")

    from build_scripts.environment import ROOT, prepared_python

    task = sys.argv[1] if len(sys.argv) > 1 else ""
    groups = {
        "serve": [],
        "site": [],
        "test": ["test"],
        "lint": ["test"],
        "check": ["test"],
        "bench": ["bench"],
        "pictures": ["test"],
    }
    if task not in groups:
        print(__doc__)
        sys.exit(0 if task in ("-h", "--help") else 2)
    try:
        python = prepared_python(["site", *groups[task]])
        sys.exit(subprocess.call([python, "-m", "build_scripts.tasks", *sys.argv[1:]], cwd=ROOT))
    except KeyboardInterrupt:
        sys.exit(130)
