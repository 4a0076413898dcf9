"""Writes the generated pages of the manual, the output of its commands, and two of its pictures."""

import io
import os
import re
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

from rich.console import Console
from rich.terminal_theme import TerminalTheme
from rich.text import Text

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GENERATED = runpy.run_path(str(ROOT / "docs" / "reference.py"))["PAGES"]
PICTURE = ROOT / "docs" / "haemoglobin.svg"

_PICTURED = "align examples/hba_human.fa examples/hbb_human.fa --gap affine --open 12 --extend 3"
_WIDTH = 118
_SVG = """<svg xml:space="preserve" viewBox="0 0 {width} {height}" xmlns="http://www.w3.org/2000/svg">
<style>
.{unique_id}-matrix {{ font-family: Menlo, "DejaVu Sans Mono", monospace; font-size: {char_height}px; }}
{styles}
</style>
<defs>{lines}</defs>
{chrome}
<g transform="translate({terminal_x}, {terminal_y})">{backgrounds}<g class="{unique_id}-matrix">{matrix}</g></g>
</svg>
"""


def run(command: str, folder: str) -> str:
    """What a user sees, warnings first. Every processor has the baseline instruction set."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "ALIGN_SIMD": "baseline", "TERM": "xterm-256color"}
    done = subprocess.run(["bash", "-c", command], cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    return done.stderr + done.stdout


def refreshed(page: Path) -> str:
    """The page, with what each `$ command` in its console blocks prints now. They share a scratch folder."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "examples").symlink_to(ROOT / "examples")

        def replay(block: re.Match[str]) -> str:
            commands = re.findall(r"^\$ ((?:.*\\\n)*.*)", block[0], re.MULTILINE)
            return "```console\n" + "".join(f"$ {command}\n{run(command, folder)}" for command in commands) + "```"

        return re.sub(r"```console\n.*?```", replay, page.read_text(encoding="utf-8"), flags=re.DOTALL)


def picture() -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "examples").symlink_to(ROOT / "examples")
        shown = run(f"{_PICTURED} --color always --width {_WIDTH}", folder)
    console = Console(record=True, width=_WIDTH, file=io.StringIO())
    console.print(Text.from_ansi(f"$ {_PICTURED}\n{shown}"))
    theme = TerminalTheme((22, 25, 28), (226, 230, 234), [(0, 0, 0)] * 8)
    return console.export_svg(title="", theme=theme, code_format=_SVG, unique_id="t")


if __name__ == "__main__":
    for path, generate in GENERATED.items():
        path.write_text(generate(), encoding="utf-8")
    for each in PAGES:
        each.write_text(refreshed(each), encoding="utf-8")
    PICTURE.write_text(picture(), encoding="utf-8")
    run("align -s CC ACCT --distance --open 4 --table --format svg -o graph.svg", str(ROOT / "docs"))
    run("align examples/hba_human.fa examples/myg_human.fa --confidence -o docs/confidence.svg", str(ROOT))
