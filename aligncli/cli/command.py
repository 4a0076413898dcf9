"""Click commands with options under headings, and a main command that also has subcommands."""

import importlib
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import click

from aligncli.request import gather

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

Function = TypeVar("Function", bound=Callable[..., Any])

SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
SUBCOMMANDS = {
    "score": "Price an alignment that is given as two gapped rows.",
    "compare": "Align one pair under several gap models, side by side.",
    "matrix": "List, show or build substitution matrices.",
    "presets": "Show the options that each preset sets.",
    "gap": "Tabulate, classify and plot a gap cost, or fit one.",
}


class Option(click.Option):
    words: Sequence[str] = ()  # the values that the option accepts, if it has a fixed set


def group(title: str, *options: Option) -> Callable[[Function], Function]:
    """Return a decorator that adds options to a command, under a heading of its help."""

    def decorate(function: Function) -> Function:
        vars(function).setdefault("titles", {}).update(dict.fromkeys(options, title))
        vars(function).setdefault("__click_params__", []).extend(reversed(options))
        return function

    return decorate


class Command(click.Command):
    """A command whose help has its options in groups, and ends with the epilog as a list of examples."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **{"context_settings": SETTINGS, **options})

    def invoke(self, ctx: click.Context) -> Any:
        """Call the callback. A parameter that is not an option, such as `Scoring`, is built from several options."""
        assert self.callback
        wanted = {name: kind for name, kind in self.callback.__annotations__.items() if name != "return"}
        given = {name: ctx.params[name] for name in wanted if name in ctx.params}
        built = {name: gather(kind, ctx.params) for name, kind in wanted.items() if name not in given}
        return ctx.invoke(self.callback, **given, **built)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            self._reject_foreign_options(ctx, args)
        return super().parse_args(ctx, args)

    def _reject_foreign_options(self, ctx: click.Context, args: list[str]) -> None:
        """Reject other tools' options before click misreads them: -gapopen as -g, or -outfile as -o utfile."""
        known = {name: each for each in self.get_params(ctx) if isinstance(each, click.Option) for name in each.opts}
        flags = {name[1] for name, each in known.items() if len(name) == 2 and each.is_flag}
        strings = "--strings" in known and ("-s" in args or "--strings" in args)
        rest = iter(args)
        for argument in rest:
            if argument == "--":
                return
            if argument in known:
                if not known[argument].is_flag:
                    next(rest, None)
            elif argument.startswith("-") and argument.partition("=")[0] not in known:
                from aligncli.cli.spellings import explain

                after_flags = "-" + argument[1:].lstrip("".join(flags))
                if len(after_flags) == 2 and after_flags in known:
                    next(rest, None)
                elif after_flags != "-" and (reason := explain(argument, known, strings=strings)):
                    raise click.UsageError(reason)

    def option_groups(self, ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
        """Return under each heading the options, each as it is typed and with its help."""
        groups: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                groups.setdefault(vars(self.callback)["titles"].get(parameter, "Help"), []).append(record)
        return groups

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, records in self.option_groups(ctx).items():
            with formatter.section(title):
                formatter.write_dl(records, col_max=22)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.epilog:
            with formatter.section("Examples"):
                formatter.write("".join(f"  {line}\n" for line in self.epilog.strip().splitlines()))


class Root(Command):
    """The main command. If the first argument names a subcommand, that is imported and run instead."""

    def make_context(
        self, info_name: str | None, args: list[str], parent: click.Context | None = None, **extra: Any
    ) -> click.Context:
        if args and args[0] in SUBCOMMANDS:
            command: click.Command = getattr(importlib.import_module(f"aligncli.cli.{args[0]}"), args[0])
            return command.make_context(f"{info_name} {args[0]}", args[1:], parent, **extra)
        return super().make_context(info_name, args, parent, **extra)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Other commands (each has its own --help)"):
            formatter.write_dl([(f"align {name}", summary) for name, summary in SUBCOMMANDS.items()])
        super().format_options(ctx, formatter)


def complete_first(ctx: click.Context, parameter: click.Parameter, typed: str) -> list["CompletionItem"]:
    """Complete the first argument to a subcommand if no file matches, since a shell cannot be offered both."""
    import glob

    from click.shell_completion import CompletionItem

    names = [CompletionItem(name, help=summary) for name, summary in SUBCOMMANDS.items() if name.startswith(typed)]
    return names if names and not glob.glob(glob.escape(typed) + "*") else [CompletionItem(typed, type="file")]
