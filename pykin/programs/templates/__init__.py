"""The frame of a file in each language, and of the sketch. `languages` fills them in."""
