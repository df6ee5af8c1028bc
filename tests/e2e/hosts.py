"""Plain static hosts on this machine."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from pykin.hosting import SiteHandler


@contextmanager
def hosted(folder, name="127.0.0.1", headers=(), types=()):
    """The folder's address. Only the given headers are added."""

    class Handler(SiteHandler):
        extensions_map = SiteHandler.extensions_map | dict(types)

        def end_headers(self):
            for header in dict(headers).items():
                self.send_header(*header)
            SimpleHTTPRequestHandler.end_headers(self)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield f"http://{name}:{server.server_port}/"
        server.shutdown()
