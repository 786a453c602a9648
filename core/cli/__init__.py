"""The `lumbung` command. Each module adds its commands through `register`."""
