"""The `keycomp` command. Each module here adds one subcommand and imports its work late."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules

from keycomp import __version__
from keycomp.core.problems import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 0 if fine, 1 for bad data and 2 for wrong usage."""
    parser = argparse.ArgumentParser(
        prog="keycomp",
        description="From the raw submissions of a key comparison to its final report.",
    )
    parser.add_argument("--version", action="version", version=f"keycomp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for _, name, _ in iter_modules(__path__):
        module = import_module(f"{__name__}.{name}")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.configure(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that lacks a character must not stop the command.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return int(options.run(options))
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; nothing more may be flushed to it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except InputError as error:
        print(error, file=sys.stderr)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"error: {place}{error.strerror or error}.", file=sys.stderr)
    return 1
