#!/usr/bin/env python3
"""Records the workbench as docs/workbench.svg, and renews the text capture in README.md.

    go build -o /tmp/burstlab ./cmd/burstlab && docs/record.py /tmp/burstlab

It needs tmux, in which it runs the program and reads the screen. Dots, lines and shades are drawn
as shapes, so the picture does not depend on the reader's fonts.
"""
import html
import itertools
import os
import pathlib
import re
import shlex
import subprocess
import sys
import time
import unicodedata

COLUMNS, ROWS = 80, 24
WIDTH, HEIGHT = 10, 20  # of a cell, in pixels
MARGIN = 12
INK, PAPER = "#dcdcdc", "#16181d"
DOCS = pathlib.Path(__file__).resolve().parent


class Terminal:
    """A program in a tmux server of its own."""

    def __init__(self, program):
        command = f"env -u CI -u NO_COLOR LANG=C.UTF-8 TERM=xterm-256color COLORTERM=truecolor {shlex.quote(program)}"
        self.tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), command)

    def tmux(self, *words):
        call = ["tmux", "-u", "-f", os.devnull, "-L", f"burstlab-record-{os.getpid()}", *words]
        return subprocess.run(call, check=True, capture_output=True, encoding="utf-8").stdout

    def text(self):
        return self.tmux("capture-pane", "-p")

    def screen(self):
        return self.tmux("capture-pane", "-p", "-e")

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def await_text(self, pattern):
        deadline = time.monotonic() + 30
        while not re.search(pattern, self.text()):
            if time.monotonic() > deadline:
                sys.exit(f"the screen never showed {pattern}:\n{self.text()}")
            time.sleep(0.05)

    def settle(self, pattern):
        """Waits for a pattern, and then for the screen to stop changing."""
        self.await_text(pattern)
        before = None
        while before != (before := self.screen()):
            time.sleep(0.4)
        return before


def perform(terminal):
    """Returns the frames, each with its seconds, and the text capture."""
    frames = [(terminal.settle("done"), 1.6)]
    for hurst in range(71, 77):
        terminal.press("Right")
        frames.append((terminal.settle(rf"(?s)H +0\.{hurst}.*done"), 0.55))
        if hurst == 71:
            capture = terminal.text()
    frames[-1] = (frames[-1][0], 1.6)
    terminal.press("2")
    frames.append((terminal.settle("Paths that overflow"), 1.4))
    for _ in range(3):
        terminal.press("n")
        frames.append((terminal.settle("Paths that overflow"), 0.9))
    terminal.press("3")
    terminal.await_text(r"the queue +\d")
    seconds_a_frame = 0.15
    for _ in range(22):
        frames.append((terminal.screen(), seconds_a_frame))
        time.sleep(seconds_a_frame)
    return frames, capture


def restyled(style, codes):
    """Applies an escape sequence's codes to a style: ink, background and boldness."""
    ink, paper, bold = style
    codes = iter(int(code or 0) for code in codes.split(";"))
    for code in codes:
        if code in (38, 48):
            _, *rgb = itertools.islice(codes, 4)  # in true colour: 2, and then the three parts
            colour = "#" + bytes(rgb).hex()
            ink, paper = (colour, paper) if code == 38 else (ink, colour)
        ink = INK if code in (0, 39) else ink
        paper = None if code in (0, 49) else paper
        bold = code == 1 or (bold and code not in (0, 22))
    return ink, paper, bold


def cells_of(screen):
    """Returns each row as a list of (character, style)."""
    style, rows = (INK, None, False), []
    for line in screen.splitlines():
        rows.append([])
        for codes, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if character:
                rows[-1].append((character, style))
            else:
                style = restyled(style, codes)
    return rows


def dots_path(character, left):
    """Draws each column of a Braille cell's dots as strokes, which the class "dots" breaks up."""
    path = ""
    for x, bits in (left + 2, (0, 1, 2, 6)), (left + 7, (3, 4, 5, 7)):
        column = "".join(str(ord(character) >> bit & 1) for bit in bits)
        path += "".join(f"M{x} {5 * run.start() + 1}v{5 * len(run[0]) - 2}" for run in re.finditer("1+", column))
    return path


def box_path(name, left):
    """Draws the arms that a box character's Unicode name lists."""
    words = name.replace("HORIZONTAL", "LEFT RIGHT").replace("VERTICAL", "UP DOWN").split()
    x, y = left + WIDTH // 2, HEIGHT // 2
    path = ""
    if "LEFT" in words or "RIGHT" in words:
        path += f"M{left if 'LEFT' in words else x} {y}H{left + WIDTH if 'RIGHT' in words else x}"
    if "UP" in words or "DOWN" in words:
        path += f"M{x} {0 if 'UP' in words else y}V{HEIGHT if 'DOWN' in words else y}"
    return path


def shape_of(character, left):
    """Returns the class and the path of a character that is drawn, or None for a letter."""
    name = unicodedata.name(character, "")
    if name.startswith("BRAILLE"):
        return "dots", dots_path(character, left)
    if name.startswith("BOX DRAWINGS"):
        return "dash" if "DASH" in name else "heavy" if "HEAVY" in name else "light", box_path(name, left)
    if name == "LIGHT SHADE":
        return "shade", f"M{left} {HEIGHT // 2}H{left + WIDTH}"
    return None


def svg_of(cells, first_column):
    """Draws a stretch of one row."""
    paths, letters = {}, {}
    for column, (character, (ink, paper, bold)) in enumerate(cells, first_column):
        left = column * WIDTH
        if paper:
            paths.setdefault(("solid", paper), []).append(f"M{left} {HEIGHT // 2}H{left + WIDTH}")
        if shape := shape_of(character, left):
            paths.setdefault((shape[0], ink), []).append(shape[1])
        elif character != " ":
            letters.setdefault((ink, bold), []).append((str(left), character))
    svg = ""
    for (kind, ink), pieces in paths.items():
        joined = re.sub(rf"H(\d+)M\1 {HEIGHT // 2}(?=H)", "", "".join(pieces))  # one stroke for a run of cells
        svg += f'<path class="{kind}" stroke="{ink}" d="{joined}"/>'
    for (ink, bold), placed in letters.items():
        lefts, text = zip(*placed)
        weight = ' class="bold"' if bold else ""
        svg += f'<text{weight} fill="{ink}" y="15" x="{" ".join(lefts)}">{html.escape("".join(text))}</text>'
    return svg


def animation(frames):
    """Lays the frames out one under another, and moves that strip. A piece that recurs is drawn once."""
    form_columns = 27  # the form changes less often than the screen beside it
    pieces, strip, keyframes = {}, "", ""
    total, elapsed, pitch = sum(seconds for _, seconds in frames), 0, (ROWS + 2) * HEIGHT
    for index, (screen, seconds) in enumerate(frames):
        for start, end in (0, form_columns), (form_columns, COLUMNS):
            rows = [svg_of(cells[start:end], start) for cells in cells_of(screen)]
            uses = "".join(f'<use href="#p{pieces.setdefault(row, len(pieces))}" y="{i * HEIGHT}"/>'
                           for i, row in enumerate(rows) if row)
            strip += f'<use href="#p{pieces.setdefault(uses, len(pieces))}" y="{index * pitch}"/>\n'
        keyframes += f"{100 * elapsed / total:.2f}%{{transform:translateY({-index * pitch}px)}}"
        elapsed += seconds
    width, height = COLUMNS * WIDTH + 2 * MARGIN, ROWS * HEIGHT + 2 * MARGIN
    definitions = "\n".join(f'<g id="p{number}">{piece}</g>' for piece, number in pieces.items())
    return f"""<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<title>The burstlab workbench</title>
<style>
text{{font:16px "DejaVu Sans Mono",Menlo,Consolas,monospace}} .bold{{font-weight:bold}}
.dots{{stroke-width:3;stroke-dasharray:3 2}} .dash{{stroke-dasharray:3 2}} .heavy{{stroke-width:3}}
.solid,.shade{{stroke-width:{HEIGHT}}} .shade{{opacity:.25}}
#strip{{animation:play {total:.2f}s step-end infinite}} @keyframes play{{{keyframes}}}
@media (prefers-reduced-motion){{#strip{{animation:none}}}}
</style>
<defs>
{definitions}
</defs>
<rect width="{width}" height="{height}" rx="8" fill="{PAPER}"/>
<g transform="translate({MARGIN} {MARGIN})"><g id="strip">
{strip}</g></g>
</svg>
"""


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    terminal = Terminal(sys.argv[1])
    try:
        frames, capture = perform(terminal)
    finally:
        terminal.tmux("kill-server")
    (DOCS / "workbench.svg").write_text(animation(frames), encoding="utf-8")
    readme = DOCS.parent / "README.md"
    text = readme.read_text(encoding="utf-8")
    text, found = re.subn(r"(?ms)^ ?\[1 Estimate\].*?(?=^```)", lambda _: capture, text, count=1)
    if not found:
        sys.exit("README.md has no text capture to renew")
    readme.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
