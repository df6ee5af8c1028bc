"""Jobs from files: lists of poses, SVG drawings, G-code and typed text."""
