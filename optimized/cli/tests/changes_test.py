"""add, update and erase."""

import unittest

from command_case import ENGINES, CommandCase, lines, numbered, tsv


class ChangesTest(CommandCase):
    def test_add_and_update_need_no_earlier_input(self) -> None:
        for engine in ENGINES:
            self.build(numbered(0, 3000), "--engine", engine, "--capacity=9000", "--value-bits=16")
            self.assertEqual(self.keyless("add", "map", "-", stdin=numbered(3000, 9000)).err, "")
            changes = tsv((f"key{i}", 65_535 - i) for i in range(0, 9000, 3))
            self.keyless("update", "map", "-", stdin=changes)
            self.keyless("verify", "map", "-", stdin=numbered(0, 9000) + changes)
            self.assertEqual(self.info()["size"], 9000)

    def test_a_row_that_does_not_fit_leaves_the_map_untouched(self) -> None:
        self.build(numbered(0, 10), "--capacity", "12", "--check-bits", "20")
        self.assert_refused("add map -", "a\t1\nb\t2\nc\t3\n", "line 3", "full", "--capacity")
        self.assert_refused("add map -", "a\t1\nb\t16\n", "line 2", "--value-bits 5", "unchanged")
        self.assert_refused("add map -", "a\t1\nb\n", "line 2")
        self.assert_refused("update map -", "key1\t2\nkey2\t16\n", "line 2", "--value-bits 5")
        self.assert_refused("update map -", "key1\t2\nother\t1\n", "line 2", "absent")
        self.assert_refused("add map map", "", "both the input and the map")
        self.assert_refused("add missing -", "a\t1\n", "missing")

    def test_a_full_map_points_to_update(self) -> None:
        self.build("a\t1\n")
        self.assert_refused("add map -", "a\t0\n", "full", "keyless update")

    def test_update_and_erase_warn_without_check_bits(self) -> None:
        for bits in ("0", "8"):
            self.build("a\t1\n", "--engine", "dynamic", "--check-bits", bits)
            for command, row in (("update", "a\t0\n"), ("erase", "a\n")):
                err = self.keyless(command, "map", "-", stdin=row).err
                self.assertEqual("no --check-bits" in err, bits == "0")
        self.build("a\t1\n")
        self.assertIn("more than half", self.keyless("update", "map", "input").err)

    def test_absent_keys_pass_for_present_as_often_as_the_manual_says(self) -> None:
        shares = {"incremental": (0.5, 0.7), "stable": (0.10, 0.17), "dynamic": (0.04, 0.07)}
        for engine, (least, most) in shares.items():
            self.build(numbered(0, 20_000), "--engine", engine)
            answers = self.keyless("get", "map", stdin=lines(range(10_000))).out.splitlines()
            self.assertTrue(least < sum(map(bool, answers)) / 10_000 < most, engine)

    def test_no_repeat_in_the_input_outlives_an_erase(self) -> None:
        table = numbered(0, 300_000) + "key7\t1\n"  # too long for a sample to see every repeat
        flags = "--engine dynamic --check-bits 20 --capacity 400000 --value-bits 20 --seed 1"
        self.keyless("build", "-", "-o", "map", *flags.split(), stdin=table)
        self.assertEqual(self.info()["size"], 300_000)
        self.keyless("erase", "map", "-", stdin="key7\n")
        self.assertEqual(self.get("key7"), [""])

    def test_a_lost_summary_is_not_a_failed_change(self) -> None:
        self.write("input", "a\t1\n")
        self.write("more", "b\t0\n")
        for command in ("build input -o map --capacity 2", "add map more"):
            self.assertIn("map is saved", self.shell(f"keyless {command} > /dev/full").err)
        self.assertEqual(self.get("a", "b"), ["1", "0"])

    def test_repeats_within_an_added_table_take_one_slot(self) -> None:
        self.build("a\t1\n", "--capacity", "2", "--value-bits", "4")
        self.keyless("add", "map", "-", stdin="b\t1\nb\t2\nb\t3\n")
        self.assertEqual(self.get("a", "b"), ["1", "3"])

    def test_adding_present_keys_is_safe_and_earns_a_warning(self) -> None:
        self.build(numbered(0, 100), "--capacity", "10000")
        again = tsv((f"key{i}", 99 - i) for i in range(100))
        self.assertIn("keyless update", self.keyless("add", "map", "-", stdin=again).err)
        self.keyless("verify", "map", "-", stdin=again)

    def test_new_labels_join_the_old_while_their_numbers_fit(self) -> None:
        self.build("a\tred\nb\tblue\n", "--labels", "--capacity", "9", "--value-bits", "2")
        self.keyless("add", "map", "-", stdin="c\tgreen\nd\tred\n")
        self.keyless("update", "map", "-", stdin="a\tblack\n")
        self.assertEqual(self.get(*"abcd"), ["black", "blue", "green", "red"])
        self.assert_refused("add map -", "e\tred\nf\twhite\n", "line 2", "white", "--value-bits 3")

    def test_erase_says_that_it_takes_files_and_not_keys(self) -> None:
        self.build("apple\t1\n", "--engine", "dynamic")
        self.assert_refused("erase map apple", "", "cannot read apple", "keyless erase MAP -")

    def test_a_list_without_values_is_pointed_to_row_numbers(self) -> None:
        self.assert_refused("build - -o map", "apple\npear\n", "--values row")

    def test_erased_slots_are_used_again(self) -> None:
        self.build(numbered(0, 4000), "--engine", "dynamic", "--value-bits", "16")
        self.keyless("erase", "map", "-", stdin=lines(f"key{i}" for i in range(2000)))
        self.assertEqual(self.info()["size"], 2000)
        self.keyless("add", "map", "-", stdin=numbered(4000, 6000))
        self.keyless("verify", "map", "-", stdin=numbered(2000, 6000))

    def test_a_key_listed_twice_is_erased_once(self) -> None:
        # Among so many keys, hundreds share a fingerprint with one that stays.
        self.build(tsv((i, i) for i in range(60_000)), "--engine", "dynamic", "--keys", "int")
        twice = lines(range(30_000)) + "\n" + lines(hex(i) for i in range(30_000))
        self.assertIn("erased 30,000 keys", self.keyless("erase", "map", "-", stdin=twice).out)
        self.keyless("verify", "map", "-", stdin=tsv((i, i) for i in range(30_000, 60_000)))

    def test_erase_refuses_what_it_cannot_do(self) -> None:
        self.build("a\t1\nb\t2\n")
        self.assert_refused("erase map -", "a\n", "--engine dynamic")
        self.build("a\t1\nb\t2\n", "--engine", "dynamic", "--check-bits", "20")
        self.assert_refused("erase map -", "a\nc\n", "line 2", "absent")
        self.assert_refused("erase map input", "", "--key-column")
        self.keyless("erase", "map", "input", "--key-column", "1")
        self.assertEqual(self.get("a", "b"), ["", ""])

    def test_a_blank_line_does_not_erase_the_empty_key_but_quotes_do(self) -> None:
        self.build("\tx\na\ty\n", "--engine", "dynamic", "--labels")
        self.keyless("erase", "map", "-", stdin="\na\n  \n")
        self.assertEqual(self.get(""), ["x"])
        self.keyless("erase", "map", "-", "--quotes", "csv", stdin='""\n')
        self.assertEqual(self.info()["size"], 0)

    def test_writers_at_the_same_time_lose_no_key(self) -> None:
        self.build("", "--capacity", "30000", "--value-bits", "16")
        names = [self.write(f"part{i}", numbered(5000 * i, 5000 * (i + 1))) for i in range(6)]
        writers = [self.start("keyless", "add", "map", name) for name in names]
        self.assertEqual([writer.wait() for writer in writers], [0] * 6)
        self.keyless("verify", "map", "-", stdin=numbered(0, 30_000))

    def test_a_save_that_fails_leaves_the_old_map(self) -> None:
        self.build(numbered(0, 10), "--capacity", "50000", "--value-bits", "32")
        before = self.map.read_bytes()
        self.write("more", numbered(10, 50_000))
        self.assertIn("map", self.shell("ulimit -f 50; keyless add map more", status=2).err)
        self.assertEqual(self.map.read_bytes(), before)
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"input", "map", "more"})

    def test_messages_to_closed_streams_never_reach_the_map(self) -> None:
        self.build("a\t1\n", "--capacity", "2")
        before = self.map.read_bytes()
        self.shell(r"printf 'key\tvalue\nb\tbad\n' | keyless add map - >&- 2>&-", status=2)
        self.assertEqual(self.map.read_bytes(), before)


if __name__ == "__main__":
    unittest.main()
