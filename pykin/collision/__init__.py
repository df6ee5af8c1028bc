"""What an arm touches, and ways round it.

Each link is covered by spheres, since the distance from a sphere to any solid is that of its centre less its
radius. The spheres hold all of the link, so no collision is missed, and stick out by less than `TOLERANCE`.
"""

# In arm sizes: how far the spheres may stick out of a link. It leaves a little of 1% for a mesh's surface.
TOLERANCE = 0.0075
