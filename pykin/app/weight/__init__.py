"""What the page shows of a robot that has masses or a payload. It is fetched on first use."""
