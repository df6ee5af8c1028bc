"""The Python drawer, as the page's own Python sees it. The code itself runs elsewhere, in `pykin.drawer`."""
