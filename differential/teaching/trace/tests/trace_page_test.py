"""The page of keyless-trace --html, used in headless Chromium as a reader would use it.

With $KEYLESS_SCREENSHOTS set to a directory, it leaves pictures of the page there.
"""

import os
import tempfile
import unittest
from pathlib import Path
from typing import Any

from browser import ARROW_DOWN, ARROW_LEFT, ARROW_RIGHT, END, ENTER, HOME, TAB, Browser
from trace_program import AWKWARD_KEYS, SMALL_CASE, lesson, output

DESKTOP = (1200, 900)
PHONE = (360, 740)


class PageTest(unittest.TestCase):
    browser: Browser
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.console(), [])

    def open(self, screen: tuple[int, int], *arguments: str, stdin: bytes = b"") -> Any:
        page = self.folder / "page.html"
        page.write_text(output(*arguments, "--html", "-", stdin=stdin), encoding="utf-8")
        self.browser.open(page, *screen)
        return lesson(*arguments, stdin=stdin)

    def position(self) -> int:
        return int(self.browser.evaluate("document.getElementById('position').value"))

    def assert_shows(self, told: Any, position: int) -> None:
        step = told["steps"][position]
        self.assertEqual(self.position(), position)
        self.assertEqual(self.browser.texts("#told"), [step["text"]])
        line = self.browser.evaluate("document.querySelector('#algorithm [aria-current]').value")
        self.assertEqual(line, step["line"])
        self.assertIn(f"values {step['bits']['values']:.0f}", self.browser.texts("#budget span"))

        so_far = told["steps"][: position + 1]
        stored = [told["keys"][each["key"]] for each in so_far if each["kind"] == "store"]
        rows = sorted((key["fingerprints"][step["round"] - 1], key["value"], key["key"]) for key in stored)
        universe = told["rounds"][step["round"] - 1]["universe"]
        entries = [f"{f:,} of {universe:,} → {v}{k}" for f, v, k in rows]
        self.assertEqual(self.browser.texts("#table button"), entries)
        exact = [told["keys"][each["key"]]["key"] for each in so_far if each["kind"] == "collide"]
        self.assertEqual(self.browser.texts("#collision-set bdi"), exact)

    def assert_fits(self, screen: tuple[int, int]) -> None:
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), screen[0])

    def test_the_saving_comes_first_and_nothing_is_loaded(self) -> None:
        told = self.open(DESKTOP, *SMALL_CASE)
        key, dynamic, incremental = map(float, self.browser.texts("section:first-of-type .amount"))
        self.assertTrue(key > dynamic > incremental > 1.44, (key, dynamic, incremental))
        one_round, in_rounds = map(float, self.browser.texts("#repair .amount"))
        self.assertEqual(one_round, min(map(float, self.browser.texts("#one-round .amount"))))
        self.assertAlmostEqual(in_rounds, told["averages"]["in_rounds"]["total"] / 64 - 8, delta=0.06)
        self.assertNotIn("", self.browser.texts("[data-fact]"))
        self.assertEqual(self.browser.evaluate("performance.getEntriesByType('resource').length"), 0)

    def test_every_event_shows_the_recorded_state_and_rewinds(self) -> None:
        told = self.open(DESKTOP, *SMALL_CASE)
        self.assert_shows(told, told["rounds"][0]["keys"] + 1)
        self.assertEqual(told["steps"][self.position()]["kind"], "search")
        self.browser.click("#rewind")
        for position, step in enumerate(told["steps"]):
            if step["kind"] != "store":
                self.assert_shows(told, position)
                self.browser.click("#event")
        self.browser.click("#back")
        self.assert_shows(told, len(told["steps"]) - 2)
        self.browser.click("#rewind")
        self.browser.click("#forward")
        self.assert_shows(told, 1)

    def test_the_keyboard_alone_is_enough(self) -> None:
        told = self.open(DESKTOP, *SMALL_CASE)
        self.browser.press(ARROW_LEFT * len(told["steps"]) + ARROW_RIGHT * 3 + ARROW_LEFT)
        self.assert_shows(told, 2)
        self.browser.press(TAB * 4 + ENTER + "n" + ARROW_LEFT)
        self.assert_shows(told, told["rounds"][0]["keys"])
        self.browser.press(HOME)
        self.assert_shows(told, 0)
        self.browser.press(END + TAB * 3 + ARROW_DOWN)
        self.assert_shows(told, len(told["steps"]) - 1)
        self.assertEqual(self.browser.texts("#path bdi"), [told["keys"][1]["key"]])

    def test_it_plays_and_pauses(self) -> None:
        self.open(DESKTOP, *SMALL_CASE)
        self.browser.click("#rewind")
        self.browser.click("#play")
        self.browser.evaluate(
            "new Promise((done) => setInterval("
            "() => document.getElementById('position').value >= 3 && done(), 20))"
        )
        self.browser.press("p")
        paused_at = self.position()
        self.browser.evaluate("new Promise((done) => setTimeout(done, 600))")
        self.assertEqual((self.position(), self.browser.texts("#play")), (paused_at, ["Play"]))

    def test_a_key_can_be_followed_to_its_value(self) -> None:
        told = self.open(DESKTOP, *SMALL_CASE)
        self.browser.press(TAB + END)
        self.browser.click("#table [data-key='9']")
        key = told["keys"][9]
        hops = [
            f"→ h{j + 1}{cell:,} of {told['rounds'][j]['universe']:,}"
            for j, cell in enumerate(key["fingerprints"])
        ]
        self.assertEqual(self.browser.texts("#path li")[1:], ["→ in C?no", *hops, "→ value10"])
        self.browser.click("#collision-set button")
        late = next(step["key"] for step in told["steps"] if step["kind"] == "collide")
        self.assertEqual(self.browser.texts("#path li")[1:], ["→ in C?yes", f"→ value{late + 1}"])

    def test_churn_raises_the_collisions_to_those_of_late_keys(self) -> None:
        told = self.open(DESKTOP, *SMALL_CASE)
        facts = "[data-fact=fullCollisions], [data-fact=churnedCollisions]"
        full, churned = map(float, self.browser.texts(facts))
        in_rounds = told["averages"]["in_rounds"]["collisions"] / told["key_bits"]
        self.assertAlmostEqual(full, in_rounds, delta=0.5)
        # Two keys that arrive in the last round can meet under any round's function.
        chance = sum(1 / each["universe"] for each in told["rounds"])
        self.assertAlmostEqual(churned, sum(1 - (1 - chance) ** i for i in range(64)), delta=1)
        self.assertGreater(churned, 3 * full)

    def test_a_split_moves_one_bit_of_each_key_into_its_bucket(self) -> None:
        self.open(DESKTOP, *SMALL_CASE)
        before, after = (
            self.browser.evaluate(
                f"""[...document.querySelectorAll('{side} li code')].map((bits) =>
                  [bits.closest('.bucket').querySelector('code').textContent, bits.parentNode.textContent])"""
            )
            for side in ("#before-split", "#after-split")
        )
        self.assertEqual(len(before), 6)
        self.assertEqual(after, [[name + row[0], row[1:]] for name, row in before])

    def test_the_real_bucket_holds_each_value_where_the_page_says(self) -> None:
        for case in (SMALL_CASE, ("--capacity", "300", "--value-bits", "64")):
            told = self.open(DESKTOP, *case)
            values = {key["key"]: key["value"] for key in told["keys"]}
            names = self.browser.texts("#packed-key option")
            self.assertGreater(len(names), 10)
            fields = self.browser.evaluate("lesson.packed.fields.length")
            self.assertEqual(len(self.browser.texts("#packed code")), fields, "see packed.js")
            self.assertEqual(
                self.browser.evaluate("document.getElementById('packed-no-tags').hidden"),
                "Tags" in self.browser.texts("#packed dt b"),
            )
            marked = self.browser.evaluate(
                """[...document.getElementById('packed-key').options].map((option) => {
                  option.selected = true;
                  option.parentNode.dispatchEvent(new Event('change'));
                  return document.querySelector('#packed .values.marked').textContent;
                })"""
            )
            self.assertEqual([int(bits, 2) for bits in marked], [values[name] for name in names])

    def test_keys_stay_text(self) -> None:
        case = ("--capacity", str(len(AWKWARD_KEYS)), "--value-bits", "64", "--keys-from", "-")
        told = self.open(PHONE, *case, stdin="\n".join(AWKWARD_KEYS).encode())
        self.browser.click("#rewind")
        for position in range(len(told["steps"])):
            self.assert_shows(told, position)
            self.assert_fits(PHONE)
            self.browser.press(ARROW_RIGHT)
        self.assertEqual(self.browser.texts("#followed option"), AWKWARD_KEYS)
        self.assertEqual(self.browser.texts("title, #markup"), ["A map without keys"])

    def test_it_fits_a_desktop_and_a_phone(self) -> None:
        for name, screen in (("desktop", DESKTOP), ("phone", PHONE)):
            self.open(screen, *SMALL_CASE)
            self.assert_fits(screen)
            if directory := os.environ.get("KEYLESS_SCREENSHOTS"):
                height = self.browser.evaluate("document.documentElement.scrollHeight")
                for i, top in enumerate(range(0, height, screen[1] - 120)):
                    self.browser.evaluate(f"scrollTo(0, {top})")
                    Path(directory, f"{name}-{i}.png").write_bytes(self.browser.screenshot())


if __name__ == "__main__":
    unittest.main()
