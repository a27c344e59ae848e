"""Reads a program's --help, and that of each of its commands."""

import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Entry:
    """An option, an argument or a command."""

    names: list[str]
    value: str  # What an option takes, such as FILE or a|b; empty for a switch.
    text: str

    def choices(self):
        """The words that the value can be, as far as the help lists them."""
        listed = re.match(r"([a-z0-9-]+(?:, [a-z0-9-]+)+ or [a-z0-9-]+)(?: \(|$)", self.text)
        if listed and self.value:
            return re.split(", | or ", listed[1])
        words = self.value.split("|") if "|" in self.value else []
        return [word for word in words if re.fullmatch(r"[a-z0-9.-]+", word)]

    def takes_file(self):
        return bool(re.search(r"FILE|\.[a-zA-Z]", self.value))

    def takes_folder(self):
        return "FOLDER" in self.value and not self.takes_file()


@dataclass
class Help:
    name: str  # "overfly-data", or "overfly-data bake".
    summary: str = ""
    usage: str = ""
    arguments: list[Entry] = field(default_factory=list)
    groups: dict[str, list[Entry]] = field(default_factory=dict)
    commands: dict[str, "Help"] = field(default_factory=dict)
    examples: list[str] = field(default_factory=list)
    paragraphs: list[list[str]] = field(default_factory=list)

    def options(self):
        return [entry for group in self.groups.values() for entry in group]


def parse_entry(label, text):
    """Puts what CLI11 appends to an option's name into words."""
    names, _, value = label.partition(" ")
    notes = []
    for mark, words in (("Excludes:", "Not with {}."), ("Needs:", "Needs {}.")):
        value, _, others = value.partition(mark)
        if others:
            notes.insert(0, words.format(", ".join(others.split())))
    value = value.replace("REQUIRED", "").strip()
    if default := re.search(r"(?<!\[NAME)=([^\s\]]+)$", value):
        notes.insert(0, f"Default: {default[1]}.")
        value = value[: default.start()]
    if listed := re.search(r"\{(.*)\}", value):
        value = listed[1].replace(",", "|")
    elif bounds := re.search(r":.* in \[(\S+) - (\S+)\]", value):
        notes.insert(0, f"From {bounds[1]} to {bounds[2]}.")
        value = "N"
    if notes:
        text = " ".join([text.rstrip(".") + "."] + notes)
    return Entry(names.split(","), value, text)


def parse_entries(lines, column):
    """A label too long for its column has its text on the next line."""
    rows = []
    for line, following in zip(lines, lines[1:] + [""]):
        if line[:column].isspace():
            rows[-1][1] = f"{rows[-1][1]} {line.strip()}".strip()
        elif line[column - 1 : column] != " " or (
            following[:column].isspace() and line[column - 2] != " "
        ):
            rows.append([line.strip(), ""])
        else:
            rows.append([line[:column].strip(), line[column:]])
    return [parse_entry(label, text) for label, text in rows]


def read_help(program, command=()):
    text = subprocess.run(
        [program, *command, "--help"], check=True, capture_output=True, encoding="utf-8"
    ).stdout
    result = Help(" ".join([Path(program).name, *command]))
    before, result.usage, after = re.split(r"^Usage: (.*)$", text, maxsplit=1, flags=re.M)
    result.summary = " ".join(before.split())
    column = len(re.search(r"^(  -\S+(?: \S+)*  +)\S", after, re.M)[1])

    for block in re.split(r"\n\n+", after.strip("\n")):
        lines = block.split("\n")
        has_title = len(lines) > 1 and lines[0].endswith(":") and lines[1].startswith("  ")
        title, rows = (lines[0][:-1], lines[1:]) if has_title else ("Options", lines)
        if title.startswith("Example"):
            result.examples += [row[2:] for row in rows]
        elif title == "Positionals":
            result.arguments = parse_entries(rows, column)
        elif title == "Subcommands":
            for entry in parse_entries(rows, column):
                result.commands[entry.names[0]] = read_help(program, (*command, entry.names[0]))
        elif rows[0].startswith("  -"):
            result.groups.setdefault(title, []).extend(parse_entries(rows, column))
        else:
            result.paragraphs.append(lines)
    if not result.summary:
        result.summary = " ".join(result.paragraphs[0]).split(". ")[0]
    return result
