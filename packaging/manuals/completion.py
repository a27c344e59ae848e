"""Writes a Help as a completion script for bash, zsh or fish."""

import re
from shlex import quote


def function_name(page):
    return "_" + re.sub(r"\W", "_", page.name)


def bash_cases(page, command):
    """Matches on COMMAND:PREVIOUS_WORD."""
    lines = []
    for entry in page.options():
        if not entry.value:
            continue
        if entry.takes_file():
            action = "files=-f"
        elif entry.takes_folder():
            action = "files=-d"
        else:
            action = "words=" + quote(" ".join(entry.choices()))
        lines.append("|".join(f"{command}:{name}" for name in entry.names) + f") {action} ;;")
    flags = " ".join(name for entry in page.options() for name in entry.names)
    rest = "words=" + quote(" ".join(page.commands)) if page.commands else "files=-f"
    lines.append(f"{command}:*) if [[ $word == -* ]]; then words={quote(flags)}; else {rest}; fi ;;")
    return lines


def bash(page):
    cases = bash_cases(page, "")
    for name, command in page.commands.items():
        cases += bash_cases(command, name)
    command = "((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}" if page.commands else ""
    body = "\n        ".join(cases)
    return f"""# Completes {page.name} in bash. Generated from its --help.
{function_name(page)}() {{
    local word=$2 previous=$3 command='' words='' files=''
    {command}
    # Readline cuts --flag=value at the sign.
    [[ $previous == = ]] && previous=${{COMP_WORDS[COMP_CWORD - 2]}}
    case $command:$previous in
        {body}
    esac
    if [[ $files == -f ]]; then
        compopt -o default 2>/dev/null
    elif [[ $files == -d ]]; then
        compopt -o dirnames 2>/dev/null
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -F {function_name(page)} {page.name}
"""


def zsh_arguments(page, last):
    def plain(text):
        return re.sub(r"([\\\[\]:])", r"\\\1", text)

    specs = []
    for entry in page.options():
        if entry.takes_file():
            action = "_files"
        elif entry.takes_folder():
            action = "_files -/"
        else:
            action = f"({' '.join(entry.choices())})" if entry.choices() else " "
        for name in entry.names:
            sign = "=" if entry.value and name.startswith("--") else ""
            value = f":{plain(entry.value)}:{action}" if entry.value else ""
            specs.append(f"*{name}{sign}[{plain(entry.text)}]{value}")
    return " \\\n    ".join(["_arguments", *map(quote, specs + [last])])


def zsh(page):
    head = f"#compdef {page.name}\n# Generated from its --help.\n"
    if not page.commands:
        return head + zsh_arguments(page, "*:file:_files") + "\n"
    cases = "".join(
        f"{name})\n  shift words; ((CURRENT--))\n  {zsh_arguments(command, '*:file:_files')} ;;\n"
        for name, command in page.commands.items()
    )
    listed = " ".join(quote(f"{name}:{each.summary}") for name, each in page.commands.items())
    return f"""{head}local -a overfly_commands=({listed})
case ${{words[1,CURRENT-1][2]}} in
{cases}*)
  {zsh_arguments(page, "1:command:{_describe command overfly_commands}")} ;;
esac
"""


def fish_quote(text):
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def fish_options(page, start):
    lines = []
    for entry in page.options():
        words = [start]
        words += [f"-l {n[2:]}" if n.startswith("--") else f"-s {n[1:]}" for n in entry.names]
        if entry.takes_file():
            words.append("-r -F")
        elif entry.takes_folder():
            words.append("-x -a '(__fish_complete_directories)'")
        elif entry.value:
            words.append("-x -a " + fish_quote(" ".join(entry.choices())))
        lines.append(" ".join(words + ["-d", fish_quote(entry.text)]))
    return lines


def fish(page):
    start = f"complete -c {page.name}"
    first = start + " -n __fish_use_subcommand" if page.commands else start
    lines = [f"# Completes {page.name} in fish. Generated from its --help."]
    lines += fish_options(page, first)
    for name, command in page.commands.items():
        lines.append(f"{first} -f -a {name} -d {fish_quote(command.summary)}")
        lines += fish_options(command, f"{start} -n '__fish_seen_subcommand_from {name}'")
    return "\n".join(lines) + "\n"
