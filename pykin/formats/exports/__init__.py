"""What pykin writes for other programs. Users' text is escaped for each, so that it stays text there."""
