"""A map records how its keys were read, and later commands default to that."""

import unittest

from command_case import CommandCase

ROOM = ("--engine", "dynamic", "--capacity", "9", "--value-bits", "8", "--check-bits", "20")


class RecordedTest(CommandCase):
    def add(self, table: str | bytes, *flags: str) -> str:
        return self.keyless("add", "map", "-", *flags, stdin=table).err

    def test_quotes_that_build_kept_are_kept(self) -> None:
        self.build('Low\t1\n"Stage"\t2\n', *ROOM)
        self.assertIn("--quotes literal", self.keyless("info", "map").out)
        self.add('"Heroes"\t5\n"Lodger"\t6\n')
        self.assertEqual(self.get('"Heroes"', "Heroes"), ["5", ""])
        self.keyless("update", "map", "-", stdin='"Stage"\t3\n')
        self.keyless("verify", "map", "-", stdin='"Stage"\t3\n')
        self.keyless("erase", "map", "-", "--key-column", "1", stdin='"Stage"\t3\n')
        self.add('"a,b",7\n')  # commas still imply quoting
        self.add('"c"\t8\n', "--quotes", "csv")
        self.assertEqual(self.get("a,b", "c"), ["7", "8"])

    def test_the_form_of_a_recorded_header_is_part_of_the_file_format(self) -> None:
        names = ["a\tb\x01é", *(letter * 70 for letter in "wxyz"), "dropped"]
        self.build(",".join(names) + "\nk,1,2,3,4,5\n", "--key-column", "1", "--value-column", "2")
        cut = "".join(f' "{letter * 60}..."' for letter in "wxy")
        line = f'keyless.header=1 "a\\tb\\x01é"{cut}\n'
        self.assertIn(line.encode(), (self.folder / "map").read_bytes())

    def test_quotes_that_build_removed_are_removed(self) -> None:
        self.build('"Low"\t1\n"Stage"\t2\n', *ROOM)
        self.add('plain\t4\n"Heroes"\t5\n')
        self.assertEqual(self.get("Low", "Heroes"), ["1", "5"])

    def test_after_a_table_without_quotes_one_quoted_row_is_no_evidence(self) -> None:
        self.build("Low\t1\n", *ROOM)
        self.assertIn("kept as text", self.add('"Heroes"\t5\n'))
        self.add('"a"\t6\n"b"\t7\n')
        self.assertEqual(self.get('"Heroes"', "a"), ["5", "6"])

    def test_the_encoding_is_used_for_text_that_is_not_utf8(self) -> None:
        self.build("Zoë\t1\n".encode("cp1252"), "--encoding", "cp1252", *ROOM)
        self.add("plain\t2\nnaïve\t3\n".encode("cp1252"))
        self.add("café\t4\n")
        for encoding in ("cp1252", "utf-8", "utf-16"):
            keys = "plain\nZoë\nnaïve\ncafé\n".encode(encoding)
            self.assertEqual(self.keyless("get", "map", stdin=keys).out, "2\n1\n3\n4\n")
        self.build(b"\xff\xfe\t1\n", "--encoding", "bytes")
        self.assertEqual(self.keyless("get", "map", stdin=b"\xff\xfe\n").out, "1\n")

    def test_the_columns_are_used_where_they_fit(self) -> None:
        self.build("5\t100\n", "--key-column", "2", *ROOM)
        self.assertIn("as the map was built", self.add("6\t101\n"))
        self.assertEqual(self.add("word\t7\n"), "")
        self.add("102\t8\n", "--key-column", "1")
        self.assertEqual(self.get("100", "101", "word", "102"), list("5678"))
        self.build("gi,id,taxid\n9,a,1\n", "--key-column", "id", "--value-column", "taxid", *ROOM)
        self.add("taxid,id\n2,b\n")
        self.add("c,3\n")
        self.assertEqual(self.get(*"abc"), list("123"))

    def test_the_delimiter_is_used_where_it_fits(self) -> None:
        self.build("a|1\n", "--delimiter", "|", *ROOM)
        for table in ("b,c|2\n", "d|e\t3\n", "f,4\n"):
            self.add(table)
        self.assertEqual(self.get("b,c", "d|e", "f"), list("234"))
        self.build("a x\n", "--labels", *ROOM)
        self.add("New York,y\n")
        self.assertEqual(self.get("New York"), ["y"])
        self.keyless("erase", "map", "input", "--key-column", "1")

    def test_the_header_is_known_again_and_never_assumed(self) -> None:
        self.build("city,country\nBern,CH\n", "--labels", "--header", "yes", *ROOM)
        self.add("city,country\nLima,PE\n")
        self.add("Oslo,NO\nRome,IT\n")
        self.assertEqual((self.get("Oslo", "city"), self.info()["size"]), (["NO", ""], 4))
        erase = ("erase", "map", "-", "--key-column", "1")
        self.assertIn("erased 1 key", self.keyless(*erase, stdin="city,country\nLima,PE\n").out)
        self.assertIn("erased 0 keys", self.keyless(*erase, stdin="city,country\n").out)


if __name__ == "__main__":
    unittest.main()
