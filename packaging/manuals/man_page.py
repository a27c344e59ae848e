"""Writes a Help as a manual page."""


def escaped(text):
    text = text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")
    text = "".join(c if c.isascii() else f"\\[u{ord(c):04X}]" for c in text)
    return "\\&" + text if text.startswith(".") else text


def verbatim(lines):
    return [".PP", ".EX", *map(escaped, lines), ".EE"]


def entry_lines(label, text):
    return [".TP", label, escaped(text) or "\\&"]


def option_lines(entries):
    lines = []
    for entry in entries:
        label = ", ".join(f"\\fB{escaped(name)}\\fR" for name in entry.names)
        if entry.value:
            label += f" \\fI{escaped(entry.value)}\\fR".replace("|", "|\\:")
        lines += entry_lines(label, entry.text)
    return lines


def argument_lines(page):
    lines = []
    for entry in page.arguments:
        lines += entry_lines(f"\\fI{escaped(entry.names[0])}\\fR", entry.text)
    return lines


def prose_lines(page):
    lines = []
    for paragraph in page.paragraphs:
        laid_out = any(line.startswith(" ") or "  " in line for line in paragraph)
        lines += verbatim(paragraph) if laid_out else [".PP", *map(escaped, paragraph)]
    return lines


def synopsis(page):
    return f"\\fB{escaped(page.name)}\\fR{escaped(page.usage.removeprefix(page.name))}"


def description_lines(page):
    said = any(page.summary in " ".join(paragraph) for paragraph in page.paragraphs)
    summary = [] if said else [escaped(page.summary.rstrip(".") + ".")]
    return summary + (prose_lines(page) if summary else prose_lines(page)[1:]) + argument_lines(page)


def command_lines(page, parent):
    lines = [f'.SS "{escaped(page.name)}"', synopsis(page), ".PP", *description_lines(page)]
    lines += option_lines(entry for entry in page.options() if "--help" not in entry.names)
    return lines + (verbatim(page.examples) if page.examples not in ([], parent.examples) else [])


def man_page(page, version, siblings):
    summary = page.summary[0].lower() + page.summary[1:].rstrip(".")
    lines = [f'.TH {escaped(page.name.upper())} 1 "" "Overfly {version}" "Overfly Manual"']
    lines += [".nr HY 0", ".nh", ".ad l", ".SH NAME", f"{escaped(page.name)} \\- {escaped(summary)}"]
    lines += [".SH SYNOPSIS", synopsis(page)]
    lines += [".SH DESCRIPTION", *description_lines(page), ".SH OPTIONS"]
    for title, entries in page.groups.items():
        lines += [] if title == "Options" else [f'.SS "{escaped(title)}"']
        lines += option_lines(entries)
    if page.commands:
        lines.append(".SH COMMANDS")
    for command in page.commands.values():
        lines += command_lines(command, page)
    if page.examples:
        lines += [".SH EXAMPLES", *verbatim(page.examples)[1:]]
    others = (f"\\fB{escaped(name)}\\fR(1)" for name in siblings if name != page.name)
    lines += ['.SH "SEE ALSO"', ", ".join(others), ".PP"]
    lines.append("The full manual is installed under \\fIshare/doc/overfly*\\fR.")
    return "\n".join(lines) + "\n"
