"""The parts that many programs share. They are never imported: their text is copied into the programs.

So they keep to the Python that `translation` knows, and that MicroPython runs. Every variable has one type,
and is first assigned in a block that holds all its uses. A list has a fixed size, and a result that is a list
is written into an argument. Docstrings and comments go into the program too, and imports do not.
"""
