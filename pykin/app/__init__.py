"""The page's behaviour: `update` turns an action into a new setup, and `present` turns a setup into a view.

Neither touches a browser. `service` wraps them in the JSON that the worker exchanges with the page.
"""
