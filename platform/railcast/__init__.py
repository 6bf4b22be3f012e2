"""The web service, and the `railcast` command."""
