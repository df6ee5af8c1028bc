"""Code for one robot, in C, Python or JavaScript, and a sketch for an Arduino. It is fetched on first use.

A program is first written in a small part of Python. Its formulas come from running pykin's own on `terms`,
which the `recorder` writes down. What every program needs is in `portable/`. Then `translation` prints the
whole in the language that was asked for. Begin with `recorder` and `arms`.
"""
