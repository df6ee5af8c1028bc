"""Talks to the app as the page does, without a browser."""

import json

from pykin.app.service import respond

SIZES = {"scene": [700, 560], "side": [400, 300], "solid": [600, 400]}


def walk(node):
    if isinstance(node, dict):
        yield node
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from walk(child)


class Page:
    def __init__(self, link="", dark=False):
        self.setup, self.dark = None, dark
        self.send({"type": "open", "link": link})

    def send(self, action, **more):
        request = {"setup": self.setup, "action": action, "screen": {"sizes": SIZES, "dark": self.dark}}
        self.reply = json.loads(respond(json.dumps(request | more)))
        self.setup = self.reply.get("setup", self.setup)
        return self

    def edit(self, id, text=""):
        return self.send({"type": "edit", "id": id, "text": str(text)})

    @property
    def stored(self):
        return json.loads(self.setup)

    def widgets(self, kind):
        return [node for node in walk(self.reply["view"]["regions"]) if node.get("kind") == kind]

    def rows(self, name):
        return next(table["rows"] for table in self.widgets("table") if table["name"] == name)

    def trace(self, name, figure="scene"):
        return next(trace for trace in self.reply["view"]["figures"][figure]["data"] if trace["name"] == name)
