"""The `railcast` command."""
