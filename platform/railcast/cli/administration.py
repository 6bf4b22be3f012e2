"""`railcast user add`, `railcast backup` and `railcast restore`."""

from pathlib import Path
from typing import Annotated

import typer

from railcast.cli.serve import DataPath, in_data_folder, of_the_service
from railcast.cli.terminal import say

user = typer.Typer(help="Manage the service's users.", no_args_is_help=True)

BackupFile = Annotated[Path, typer.Argument(metavar="FILE", readable=False)]


@user.command()
@of_the_service
def add(
    name: Annotated[str, typer.Argument(metavar="NAME")],
    data: DataPath = None,
    admin: Annotated[bool, typer.Option("--admin", help="Make an administrator.")] = False,
    password: Annotated[
        bool, typer.Option("--password", help="Ask for a password, for signing in to the pages.")
    ] = False,
) -> None:
    """Add a user, and print an API token as the last line."""
    from railcast.embedded.folder import ServiceError
    from railcast.management import despite_handover, installation, migrate

    chosen = (
        typer.prompt("Password", hide_input=True, confirmation_prompt=True) if password else None
    )
    with in_data_folder(data), installation() as supervisor:
        from django.core.exceptions import ValidationError

        from railcast.accounts.adding import add_user
        from railcast.accounts.models import Token

        despite_handover(supervisor, migrate)
        try:
            _, secret = Token.issue(add_user(name, chosen, is_admin=admin), "railcast user add")
        except ValidationError as error:
            raise ServiceError(f'cannot add "{name}". {" ".join(error.messages)}') from None
    say(f"Added {name}. Their API token is shown only this once:\n{secret}")


@of_the_service
def backup(file: BackupFile, data: DataPath = None) -> None:
    """Save the whole installation to one file. It may be running."""
    from railcast.backups import write_backup
    from railcast.management import despite_handover, installation

    with in_data_folder(data), installation() as supervisor:
        despite_handover(supervisor, lambda: write_backup(file))
    say(f"Wrote the backup to {file}")


@of_the_service
def restore(file: BackupFile, data: DataPath = None) -> None:
    """Load a backup into an empty installation, which must be stopped."""
    from railcast.backups import restore_backup
    from railcast.management import installation, migrate

    with in_data_folder(data), installation():
        restore_backup(file)
        migrate()
    say(f"Restored {file}")
