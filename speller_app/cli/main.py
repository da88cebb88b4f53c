"""The entry point. Subcommands import their libraries when they run, so help is instant."""

import importlib
import logging
import pkgutil
import sys
import traceback

import click

from speller_app.cli.options import common_options
from speller_app.errors import exit_status, explain

# Each is a module beside this one that holds a click command of the same name.
COMMANDS = ("demo", "calibrate", "spell", "replay", "info")
_INTERRUPTED = 130


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="p300-speller")
@common_options
def speller() -> None:
    """Type with an EEG headset. With no command, opens the guided window."""


def main() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(message)s")
    for module in pkgutil.iter_modules(importlib.import_module(__package__).__path__):
        if module.name in sys.argv:
            found = importlib.import_module(f"speller_app.cli.{module.name}")
            speller.add_command(getattr(found, module.name))
    try:
        speller.main(prog_name="speller", standalone_mode=False)
    except click.ClickException as error:
        click.echo(error.format_message(), err=True)
        sys.exit(error.exit_code)
    except click.Abort:
        sys.exit(_INTERRUPTED)
    except Exception as error:
        if "--debug" in sys.argv:
            traceback.print_exc()
        click.echo(explain(error), err=True)
        sys.exit(exit_status(error))
