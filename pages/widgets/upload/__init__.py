"""The steps of an upload: the file, its questions, and the preview."""
