"""Usage: generate.py PROGRAM FOLDER VERSION SIBLING...

Writes the program's manual page and its completion scripts into the folder, from its --help.
"""

import sys
from pathlib import Path

import completion
from help_text import read_help
from man_page import man_page


def main(program, folder, version, *siblings):
    page = read_help(program)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for extension, text in {
        "1": man_page(page, version, siblings),
        "bash": completion.bash(page),
        "zsh": completion.zsh(page),
        "fish": completion.fish(page),
    }.items():
        Path(folder, f"{page.name}.{extension}").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
