"""Make the README's pictures from the real program: the dialogue in a terminal, and the brief that it leads to.

It needs Chromium on the PATH, and a Unix pseudo-terminal. Run it with the project's Python, after scripts/test.py.
"""

import html
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.terminal import Terminal  # noqa: E402

ANSWERS = ["monthly", "Kenya", "Lakeside facilities", "pill, injectable, implant, iud", "costs", "January 2027"]
ROWS = ["70, 140", "310, 1050", "260, 75", "35", "61,000", "Ksh 18 million", "don't know", ""]
SENTENCE = "what if we add 40 CHWs giving injectables in July"
COLORS = {"cyan": "#56c2d6", "brown": "#e5c07b"}
SCREEN = '<body style="margin:0;background:#1c2430;color:#e6e9ee"><pre style="margin:14px;font:14px/19px monospace">'


def fpplanner(*arguments, typed=()):
    lines = "".join(f"{line}\n" for line in typed)
    subprocess.run(
        [sys.executable, "-m", "fpplanner", *arguments], input=lines, text=True, capture_output=True, check=True
    )


def photograph(page, name, width):
    """The page, cut off under its last line."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("Chromium is not on the PATH.")
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--hide-scrollbars"]
    flags += ["--disable-component-update", "--user-data-dir=browser", f"--window-size={width},2000"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    subprocess.run([browser, *flags, "--screenshot=shot.png", page.resolve().as_uri()], capture_output=True, check=True)
    image = Image.open("shot.png").convert("RGB").crop((0, 0, width, 1800))
    bottom = max(y for y in range(image.height) if len(image.crop((0, y, width, y + 1)).getcolors(width)) > 1)
    image.crop((0, 0, width, bottom + 16)).quantize(64).save(ROOT / "docs" / "pictures" / name, optimize=True)


def screen_page(screen):
    def cell(each):
        look = f"color:{COLORS.get(each.fg, 'inherit')};font-weight:{'bold' if each.bold else 'normal'}"
        return f'<span style="{look}">{html.escape(each.data)}</span>'

    rows = ("".join(cell(screen.buffer[y][x]) for x in range(screen.columns)) for y in range(screen.cursor.y))
    return '<meta charset="utf-8">' + SCREEN + "\n".join(rows).lstrip()


def main():
    fpplanner("new", "plan.toml", typed=[*ANSWERS, *ROWS])
    terminal = Terminal("open", "plan.toml", rows=90)
    terminal.answer("plan>", SENTENCE)
    for question in ("How many new clients", "What share of the", "What does a worker cost", "cost to start"):
        terminal.answer(question)
    terminal.expect("keep NAME")
    Path("dialogue.html").write_text(screen_page(terminal.screen), "utf-8")
    terminal.send("brief brief.html\r")
    terminal.expect("Wrote brief.html")
    terminal.child.close(force=True)
    photograph(Path("dialogue.html"), "dialogue.png", 710)
    photograph(Path("brief.html"), "brief.png", 840)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["FPPLANNER_HOME"] = folder
        main()
