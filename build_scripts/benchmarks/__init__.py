"""What `dev.py bench` measures, each figure beside its peer or its baseline in the same run."""
