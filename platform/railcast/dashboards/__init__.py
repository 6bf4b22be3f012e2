"""The pages and downloads of a finished run."""
