"""What a command that changes a map must leave as it was."""

import os
import unittest

from command_case import CommandCase, fields, lines


class PreservedTest(CommandCase):
    def lasting(self) -> list[object]:
        """What no change of a map's keys or form may touch."""
        said, status = fields(self.keyless("info", "map").out), self.map.stat()
        names = ("key type", "value type", "check bits", "seed", "read with")
        return [*(said[name] for name in names), status.st_mode, status.st_uid, status.st_gid]

    def test_every_change_keeps_the_options_the_reading_the_rights_and_a_link(self) -> None:
        flags = "--engine growing --keys int --key-bits 37 --check-bits 9 --values int"
        self.build("1|5\n", *flags.split(), "--key-column", "2", "--delimiter", "|")
        self.map.rename(self.folder / "target")
        self.map.symlink_to("target")
        self.map.chmod(0o604)
        if os.geteuid() == 0:
            os.chown(self.map, 5, 7)
        before = self.lasting()
        for command, rows in [
            ("add map -", "-900|6\n2|7\n"),
            ("update map -", "70000|5\n"),
            ("erase map -", "7\n"),
            ("shrink map", ""),
            ("add map - --grow", f"{2**40}|8\n"),
        ]:
            self.keyless(*command.split(), stdin=rows)
            self.assertEqual((self.lasting(), self.map.is_symlink()), (before, True), command)
        self.assertEqual(self.get(*"568"), ["70000", "-900", str(2**40)])

    def test_row_numbers_go_on_after_an_erase_an_update_and_a_shrink(self) -> None:
        self.build(lines("abc"), "--values", "row", "--engine", "growing")
        self.keyless("erase", "map", "-", stdin="c\n")
        self.keyless("update", "map", "-", stdin="a\t1\n")
        self.keyless("add", "map", "-", stdin=lines("dd"))
        self.keyless("shrink", "map", "--capacity", "9")
        self.keyless("add", "map", "-", stdin="e\n")
        self.assertEqual(self.get(*"abde"), list("1145"))


if __name__ == "__main__":
    unittest.main()
