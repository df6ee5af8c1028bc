"""What users type, save and share: numbers, setups, links and presets."""
