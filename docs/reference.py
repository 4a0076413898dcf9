"""Generates the pages of options and of the Python API, and the man page, from the code's own help and docstrings."""

import importlib
import inspect
import re
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path

import click

import aligncli
from aligncli.cli.align import align
from aligncli.cli.command import SUBCOMMANDS, Command

DOCS = Path(__file__).resolve().parent
_GENERATED = "This page is generated from the code by `python docs/refresh.py`."


def _commands() -> Iterator[tuple[str, Command]]:
    yield "align", align
    for name in SUBCOMMANDS:
        command = getattr(importlib.import_module(f"aligncli.cli.{name}"), name)
        nested = command.commands if isinstance(command, click.Group) else {"": command}
        nested = nested | {each.name: each for each in getattr(command, "subcommands", ())}
        yield from ((f"align {name} {word}".strip(), each) for word, each in nested.items())


def _parts(name: str, command: Command) -> tuple[str, str, dict[str, list[tuple[str, str]]], list[str]]:
    """Return a command's usage, its description, its options by group, and its examples."""
    context = click.Context(command, info_name=name, **command.context_settings)
    groups = {title: rows for title, rows in command.option_groups(context).items() if title != "Help"}
    usage = " ".join([name, *command.collect_usage_pieces(context)])
    return usage, inspect.cleandoc(command.help or ""), groups, (command.epilog or "").strip().splitlines()


def options_page() -> str:
    lines = ["# Options", "", f"`align --help` prints the same list, and `align -h` the common part.\n{_GENERATED}"]
    shown: set[tuple[str, str]] = set()
    for name, command in _commands():
        usage, about, groups, examples = _parts(name, command)
        lines += ["", f"## {name}", "", "```text", usage, "```", "", about]
        if examples:
            lines += ["", "```sh", *examples, "```"]
        if shared := [row[0].split(", ")[-1].split()[0] for rows in groups.values() for row in rows if row in shown]:
            lines += ["", textwrap.fill(f"As above, it takes `{'`, `'.join(shared)}`.", 120, break_on_hyphens=False)]
        for title, rows in groups.items():
            if own := [row for row in rows if row not in shown]:
                lines += ["", f"### {title}", "", "| option | meaning |", "|---|---|"]
                lines += [f"| {_cell(option)} | {text.replace('*', '&#42;')} |" for option, text in own]
        shown.update(row for rows in groups.values() for row in rows)
    return "\n".join(lines) + "\n"


def _cell(option: str) -> str:
    """Return an option in code type. A bar would end the cell, so alternatives are set apart by "or"."""
    return " or ".join(f"`{part}`" for part in option.split("|"))


def man_page() -> str:
    def roff(text: str) -> str:
        return re.sub(r"(?m)^(?=[.'])", r"\\&", text.replace("\\", r"\e").replace("-", r"\-")).replace(
            "\n\n", "\n.PP\n"
        )

    lines = [f'.TH ALIGN 1 "" "align {aligncli.__version__}"', ".SH NAME"]
    lines.append(r"align \- exact pairwise sequence alignment under any gap cost")
    for name, command in _commands():
        usage, about, groups, examples = _parts(name, command)
        if command is align:
            lines += [".SH SYNOPSIS", roff(usage), ".SH DESCRIPTION", roff(about), ".SH OPTIONS"]
        else:
            lines += [f".SH {name.upper()}", roff(usage), ".PP", roff(about)]
        for title, rows in groups.items():
            lines += [f".SS {roff(title)}", *(f".TP\n\\fB{roff(option)}\\fR\n{roff(text)}" for option, text in rows)]
        if examples:
            lines += [".SS Examples", ".nf", *map(roff, examples), ".fi"]
    return "\n".join(lines) + "\n"


def api_page() -> str:
    lines = ["# Python API", "", f"[The guide](python.md) shows these in use. {_GENERATED}"]
    for name in aligncli.__all__:
        if not callable(member := getattr(aligncli, name)):
            continue
        made_by_users = inspect.isfunction(member) or member is aligncli.Aligner
        lines += ["", f"## {name}", *(_signature(name, member) if made_by_users else []), "", _docstring(member)]
        for own, method in vars(member).items() if inspect.isclass(member) else ():
            if own[0] != "_" and inspect.isfunction(method):
                lines += ["", f"### {name}.{own}", *_signature(own, method), "", _docstring(method)]
    return "\n".join(lines) + "\n"


def _signature(name: str, function: Callable[..., object]) -> list[str]:
    given = list(inspect.signature(function).parameters.values())
    given = given["." in function.__qualname__ :]  # without a method's own object
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in given])
    return ["", "```python", textwrap.fill(f"{name}{bare}", 100, subsequent_indent="    "), "```"]


def _docstring(member: object) -> str:
    """Return a docstring as Markdown, with each section such as "Args:" as a list."""

    def as_list(section: re.Match[str]) -> str:
        entries = re.split(r"\n(?=\S)", textwrap.dedent(section[2]).strip())
        joined = [" ".join(entry.split()) for entry in entries]
        if section[1] in ("Returns", "Yields"):
            joined = [" ".join(joined)]
        items = (textwrap.fill(entry, 120, initial_indent="- ", subsequent_indent="  ") for entry in joined)
        return f"**{section[1].replace('Args', 'Arguments')}**\n\n" + "\n".join(items) + "\n"

    return re.sub(r"(?m)^(\w+):\n((?:    .*\n?)+)", as_list, inspect.getdoc(member) or "").strip()


PAGES = {DOCS / "options.md": options_page, DOCS / "api.md": api_page, DOCS / "align.1": man_page}
