"""Generated models, whose every export must follow the original: `python -m tests.properties`."""
