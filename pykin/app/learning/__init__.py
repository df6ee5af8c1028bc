"""The Steps and Practice tabs. Each wraps the `Family` of the mechanism, and is imported on first use."""
