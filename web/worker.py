"""Runs in the PyScript worker, and offers the page its one call."""

import importlib
import json

from pyodide.http import pyfetch

from pykin.app import service

__export__ = ["respond"]


async def respond(request: str, on_demand: str) -> str:
    """`on_demand` maps modules that are fetched on first use to the addresses of their archives."""
    try:
        return service.respond(request)
    except ModuleNotFoundError as missing:
        response = await pyfetch(json.loads(on_demand)[missing.name])
        await response.unpack_archive(format="zip")
        importlib.invalidate_caches()
        return service.respond(request)
