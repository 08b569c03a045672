"""Use the pages of `compare --html` in headless Chromium. Needs chromium and chromedriver on PATH."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from common.paths import LOOPSAT, ROOT

FIXTURES = ROOT / "fixtures"
FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
DESKTOP, PHONE = 1280, 360

MARKUP = [
    'p("</script><script>document.title=1</script>")',
    'p("<img src=x onerror=document.title=1>")',
    'p("</title></svg></pre><!--")',
    r'p("\" onclick=\"x\" &amp; \\ é")',
]


def path_of(program: str) -> str:
    return shutil.which(program) or sys.exit(f"{program} is not on PATH")


class Reader:
    def __init__(self, binary: Path, folder: Path, pictures: Path | None) -> None:
        self.binary, self.folder, self.pictures = binary, folder, pictures
        self.passed = self.failed = 0
        options = webdriver.ChromeOptions()
        options.binary_location = path_of("chromium")
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0
        for flag in [*FLAGS.split(), "disable-sync", f"user-data-dir={folder / 'profile'}", *["no-sandbox"] * is_root]:
            options.add_argument(f"--{flag}")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.browser = webdriver.Chrome(options, webdriver.ChromeService(path_of("chromedriver")))

    def open(self, program: str, *flags: str, name: str = "p.lp") -> None:
        (self.folder / name).write_text(program, encoding="utf-8")
        command = [str(self.binary), "compare", name, "-q", "-Wnone", "--html=page.html", *flags]
        subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)
        self.resize(DESKTOP)
        self.browser.get((self.folder / "page.html").as_uri())

    def resize(self, width: int) -> None:
        metrics = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def value(self, expression: str) -> object:
        return self.browser.execute_script(f"return {expression}")

    def texts(self, selector: str) -> list[str]:
        return [str(of.get_property("textContent")) for of in self.browser.find_elements(By.CSS_SELECTOR, selector)]

    def atoms(self, marked: str = "") -> list[str]:
        return self.texts(f".node{marked} title")

    def press(self, *keys: str) -> None:
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def expect(self, what: str, actual: object, expected: object) -> None:
        self.passed += actual == expected
        if actual != expected:
            self.failed += 1
            print(f"{what}: found {actual!r}, expected {expected!r}")

    def check_page(self, name: str) -> None:
        """Runs the checks that every page must pass."""
        self.expect(f"{name}: the console", self.browser.get_log("browser"), [])  # type: ignore[no-untyped-call]
        self.expect(f"{name}: other files", self.texts("[src], [href]"), [])
        self.expect(f"{name}: the title", self.browser.title, "Supported and stable models")
        boxes = [of.rect for of in self.browser.find_elements(By.CSS_SELECTOR, ".node rect")]
        sides = [("x", "width"), ("y", "height")]
        overlaps = sum(
            all(abs(2 * (a[p] - b[p]) + a[s] - b[s]) < a[s] + b[s] for p, s in sides) for a in boxes for b in boxes
        )
        self.expect(f"{name}: boxes overlap only themselves", overlaps, len(boxes))
        for width in (DESKTOP, PHONE):
            self.resize(width)
            spill = self.value("document.documentElement.scrollWidth - document.documentElement.clientWidth")
            self.expect(f"{name}: sideways scrolling at {width}", spill, 0)
            if self.pictures:
                self.browser.find_element(By.TAG_NAME, "body").screenshot(str(self.pictures / f"{name}-{width}.png"))


def marks_follow_the_keyboard_and_the_mouse(reader: Reader) -> None:
    text = (FIXTURES / "self-support.lp").read_text()
    reader.open(text)
    reader.expect("the program", reader.texts("pre"), [text])
    reader.expect("atoms and arrows", (reader.atoms(), len(reader.texts(".edge"))), (list("abcdef"), 3))

    def marks() -> tuple[object, ...]:
        articles = reader.browser.find_elements(By.TAG_NAME, "article")
        loops = ["Unfounded loop {e}" in article.text for article in articles if article.is_displayed()]
        rules = reader.texts(".rule.inside"), reader.texts(".rule.blocked")
        return reader.atoms(".on"), reader.atoms(".looped"), len(reader.texts(".edge.looped")), *rules, loops

    unstable = (["a", "c", "e"], ["e"], 1, ["e :- e."], ["e :- b, not f."], [True])
    reader.expect("the first choice", marks(), unstable)
    reader.press(Keys.TAB)
    seen = []
    for _ in range(2):
        reader.press(Keys.ARROW_DOWN)
        seen.append(marks())
    reader.expect("by keyboard", sorted(seen), [(["a", atom], [], 0, [], [], [False]) for atom in "cd"])
    reader.browser.find_element(By.CSS_SELECTOR, "label:not(.stable)").click()
    reader.expect("by mouse", marks(), unstable)


def markup_stays_text(reader: Reader) -> None:
    text = "\n" + "".join(f"{head} :- {MARKUP[i - 1]}.\n" for i, head in enumerate(MARKUP)) + "% </code><b>bold</b>\n"
    reader.open(text, name="<b>&.lp")
    reader.expect("the atoms", sorted(reader.atoms(".looped")), sorted(MARKUP))
    reader.expect("the program", (reader.texts("#program h3"), reader.texts("pre")), (["<b>&.lp"], [text]))
    reader.expect("the elements", (len(reader.texts("script")), reader.texts("img, #program b, [onclick]")), (1, []))


def a_tour_shows_its_subtour(reader: Reader) -> None:
    reader.open((FIXTURES / "tour.lp").read_text())
    reader.expect("the models", (len(reader.texts("label")), len(reader.texts("label.stable"))), (9, 6))
    reader.expect("the loop", (len(reader.atoms(".looped")), len(reader.texts(".edge.looped"))), (2, 2))


def a_large_input_is_cut_to_its_loops(reader: Reader) -> None:
    facts = "".join(f"fact({number}). % {number:-^100}\n" for number in range(1000))
    reader.open(facts + "{ free(1..9) }. a :- b. b :- a. b :- not fact(7).")
    reader.expect("the graph", (reader.atoms(), reader.atoms(".looped")), (["a", "b"], ["a", "b"]))
    reader.expect("the models", len(reader.texts("label")), 500)
    reader.expect("the rules", [text.split(": ")[1] for text in reader.texts(".rule.blocked")], ["b :- not fact(7)."])
    reader.expect(
        "the notes", [len(reader.texts(f"#{part} .note")) for part in ("models", "graph", "program")], [1] * 3
    )


def a_large_loop_is_drawn_in_part(reader: Reader) -> None:
    reader.open(r"p(X \ 5000 + 1) :- p(X), X = 1..5000.", "-n2")
    reader.expect("the part", (len(reader.atoms()), len(reader.atoms(".looped"))), (25, 25))
    reader.expect("the note", "The graph does not have all of this loop." in reader.texts("article .note"), True)


def the_page_says_that_there_is_no_model(reader: Reader) -> None:
    reader.open("a :- not a.")
    reader.expect("the list", reader.texts("#models p"), ["There is none."])


CASES: list[Callable[[Reader], None]] = [
    marks_follow_the_keyboard_and_the_mouse,
    markup_stays_text,
    a_tour_shows_its_subtour,
    a_large_input_is_cut_to_its_loops,
    a_large_loop_is_drawn_in_part,
    the_page_says_that_there_is_no_model,
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loopsat", type=Path, default=LOOPSAT)
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="save screenshots here")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        reader = Reader(arguments.loopsat.resolve(), Path(folder), arguments.pictures)
        with reader.browser:
            for case in CASES:
                case(reader)
                reader.check_page(case.__name__)
    print(f"pages: {reader.passed} passed, {reader.failed} failed")
    return 1 if reader.failed else 0
