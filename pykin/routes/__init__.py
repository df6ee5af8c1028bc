"""Every way through a list of targets: all branches are followed along the path, joined up, and timed."""
