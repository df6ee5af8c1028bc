"""Builds the site into the wheel, so that an installed `pykin serve` needs neither network nor Node.js."""

import sys
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class SiteHook(BuildHookInterface):  # type: ignore[type-arg]  # Its parameters vary by release.
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # In a checkout, dev.py builds the site, with its progress on show.
        if version != "editable":
            sys.path.insert(0, self.root)
            from build_scripts.site import build_site

            build_site()
