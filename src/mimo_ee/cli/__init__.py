"""The `mimo-ee` command."""

import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from mimo_ee.cli import plan, solve, sweep
from mimo_ee.cli.options import Parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Bad input gives one line on standard error and exit status 2."""
    parser = Parser(
        prog="mimo-ee", description="Energy-efficient antenna selection and user scheduling."
    )
    parser.add_argument("--version", action="version", version=f"mimo-ee {version('mimo-ee')}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in {"solve": solve, "sweep": sweep, "plan": plan}.items():
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, usage="%(prog)s [options]"
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)

    words = []
    for word in sys.argv[1:] if argv is None else argv:
        flag, equals, value = word.partition("=")
        words.append(flag.lower() + equals + value if word.startswith("--") else word)
    try:
        arguments = parser.parse_args(words)
        text, encoding = arguments.run(arguments), sys.stdout.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:  # The reader has gone, as with `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError) as error:
        print("mimo-ee: error:", *str(error).split(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("mimo-ee: interrupted; a sweep resumes when you run it again", file=sys.stderr)
        return 130
    return 0
