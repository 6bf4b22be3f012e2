"""The `railcast` command, without a process of its own."""

from typer.testing import CliRunner

from railcast.cli import app


def railcast(*words):
    return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


def complaint(result):
    """Without the frame and the line breaks that a wrong argument's message gets."""
    return " ".join(result.stderr.replace("│", " ").split())
