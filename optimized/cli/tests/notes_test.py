"""Each note on an odd row, for the least row that earns it and the nearest that does not, and the
sections of each command's help."""

import re
import unittest

from command_case import CommandCase

# Words of the note, keys that earn it, and keys that earn no note.
ODD_KEYS = [
    ("quotes around fields are kept", ['""', '"k"'], ['"', 'k"', '"k']),
    (
        "keeps the white space",
        [" k", "k ", "\u00a0k", "k\u00a0", "\ufeffk", "k\ufeff"],
        ["k k", "k\u00a0k"],
    ),
    ("combining accent", ["e\u0301", "\u0301"], ["\u00e9"]),
    ("holds a zero byte", ["k\0", "\0k"], ["k0"]),
    ("the key is empty", [""], ["k"]),
]
PLAIN = "".join(f"plain{i}\t{i}\n" for i in range(20))


class NotesTest(CommandCase):
    def notes(self, rows: str, *flags: str) -> list[str]:
        return self.build(PLAIN + rows, *flags).err.splitlines()

    def test_an_odd_key_is_noted_once_with_its_line(self) -> None:
        for words, odd, ordinary in ODD_KEYS:
            for key in odd:
                with self.subTest(key=key):
                    notes = self.notes(f"{key}\t1\n" * 2)
                    (note,) = (note for note in notes if words in note)
                    self.assertIn("line 21: ", note)
            self.assertEqual(self.notes("".join(f"{key}\t1\n" for key in ordinary)), [])

    def test_only_a_last_row_looks_like_a_total(self) -> None:
        for key in ("Total", "TOTAL", "Grand Total"):
            (note,) = self.notes(f"{key}\t190\n")
            self.assert_mentions(note, "line 21: ", "looks like a total")
            self.assertEqual(self.notes(f"{key}\t190\nlast\t1\n"), [])

    def test_a_padded_label_is_noted(self) -> None:
        (note,) = self.notes("k\tred \nl\t blue\n", "--labels", "--header=no")
        self.assert_mentions(note, "line 21: ", "the label", "keeps the white space")


class HelpTest(CommandCase):
    def flags_by_heading(self, command: str) -> dict[str, list[str]]:
        sections = [
            part.partition(":\n") for part in self.keyless("help", command).out.split("\n\n")
        ]
        flags = {
            heading: re.findall(r"^  (?:-\w,)?(--[\w-]+)", body, re.MULTILINE)
            for heading, _, body in sections
        }
        return {heading: found for heading, found in flags.items() if found}

    def test_the_flags_for_reading_have_their_own_heading(self) -> None:
        heading = "Reading the input (detected unless given)"
        for_keys = ["--key-column", "--delimiter", "--header", "--quotes", "--encoding"]
        for command in ("build", "add", "update", "verify", "get", "erase"):
            flags = self.flags_by_heading(command)
            self.assertEqual(list(flags), ["Options", heading])
            for_values = [] if command in ("get", "erase") else ["--value-column"]
            self.assertCountEqual(flags[heading], for_keys + for_values)
        for command in ("shrink", "join", "info", "plan"):
            self.assertEqual(list(self.flags_by_heading(command)), ["Options"])


if __name__ == "__main__":
    unittest.main()
