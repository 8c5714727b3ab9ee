"""Every command on the rarer encodings and containers."""

import bz2
import struct
import subprocess
import unittest

from command_case import CommandCase, lines, tsv

ROOM = ("--engine", "dynamic", "--capacity", "9", "--value-bits", "8", "--check-bits", "20")

# Python's name, iconv's, and a word. Some end in the byte of a backslash or a bar.
CODE_PAGES = [
    ("shift_jis", "SHIFT_JIS", "ポ表"),
    ("big5", "BIG5", "許功"),
    ("gb18030", "GB18030", "€😀"),
    ("euc_kr", "EUC-KR", "한글"),
    ("iso2022_jp", "ISO-2022-JP", "日本あ"),
    ("koi8_r", "KOI8-R", "ключ"),
    ("cp1255", "CP1255", "שלום"),  # iconv holds a letter back, in case a vowel point follows
    ("mac_roman", "MACINTOSH", "Zoë"),
]


class EncodingsTest(CommandCase):
    def run_every_command(self, word: str, codec: str, mark: str = "", *flags: str) -> None:
        """Only `build` is given the flags. The lists end without a line end."""

        def encoded(text: str) -> bytes:
            return (mark + text).encode(codec)

        first, second, third = (f"key {i} {word}" for i in range(3))
        self.build(encoded(tsv([("plain", 1), (first, 2), (second, 3)])), *ROOM, *flags)
        self.keyless("add", "map", "-", stdin=encoded(tsv([("ascii", 9), (third, 4)])))
        self.keyless("update", "map", "-", stdin=encoded(tsv([(second, 5)])))
        self.keyless("erase", "map", "-", stdin=encoded(f"plain\n{first}"))
        self.keyless("verify", "map", "-", stdin=encoded(tsv([(second, 5), (third, 4)])))
        keys = lines([first, second]) + third
        for form in (encoded(keys), keys.encode()):
            self.assertEqual(self.keyless("get", "map", stdin=form).out, "\n5\n4\n")

    def test_utf16_and_utf32_in_both_byte_orders(self) -> None:
        for codec in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            with self.subTest(codec):
                self.run_every_command("ж😀", codec, "\ufeff")
        for codec in ("utf-16-le", "utf-16-be"):
            with self.subTest(codec, mark=None):
                self.run_every_command("ж😁", codec)

    def test_unmarked_utf16_with_zero_bytes_on_both_sides_needs_its_name(self) -> None:
        table = "key 😀\t1\n".encode("utf-16-le")  # the second surrogate is DE00
        self.assert_refused("build - -o map", table, "line 1", "--encoding")
        self.build(table, "--encoding", "UTF-16LE")
        self.assertEqual(self.get("key 😀"), ["1"])

    def test_a_list_in_utf16_that_is_not_recognised_gets_a_note(self) -> None:
        self.build("a\t1\n一x\t2\n")
        for codec in ("UTF-16LE", "UTF-16BE"):
            for keys, values in (("a\n", "1\n"), ("一x\na\n", "2\n1\n")):
                with self.subTest(codec=codec, keys=keys):
                    text = keys.encode(codec)
                    self.assert_mentions(self.keyless("get", "map", stdin=text).err, "--encoding")
                    named = self.keyless("get", "map", "--encoding", codec, stdin=text)
                    self.assertEqual((named.out, named.err), (values, ""))

    def test_a_code_page_is_named_once(self) -> None:
        for codec, name, word in CODE_PAGES:
            with self.subTest(codec):
                self.run_every_command(word, codec, "", "--encoding", name)

    def test_encodings_that_are_no_superset_of_ascii(self) -> None:
        for codec, name in [("cp037", "IBM037"), ("utf-32-be", "UTF-32BE"), ("utf-7", "UTF-7")]:
            with self.subTest(codec):
                table = tsv([("a+b", "Zoë"), ("ß", "x")]).encode(codec)
                self.build(table, "--labels", "--encoding", name, "--header", "no")
                self.assertEqual(self.get("a+b", "ß"), ["Zoë", "x"])

    def test_any_spelling_of_utf8_is_checked_as_utf8(self) -> None:
        faults = [b"\xc0\x80", b"\xe0\x9f\xbf", b"\xed\xbf\xbf", b"\xf0\x8f\xbf\xbf", b"\xf8\x88"]
        for fault, name in zip(faults, ["UTF-8", "utf8", "Utf_8", "UTF8", "utf-8"]):
            table = b"a\t1\n" + fault + b"\t2\n"
            self.assert_refused(f"build - -o map --encoding {name}", table, "line 2", "UTF-8")

    def test_the_rarer_starts_of_compressed_files(self) -> None:
        table = b"a\t1\n"
        skippable = struct.pack("<III", 0x184D2A50, 4, 0)  # as pzstd writes
        frame = subprocess.check_output(["zstd", "-q"], input=table)
        for packed in (skippable + frame, bz2.compress(b"", 1) + bz2.compress(table, 1)):
            self.build(packed)
            self.assertEqual(self.get("a"), ["1"])

    def test_each_binary_format_is_named(self) -> None:
        for start, name in [
            (b"\x04\x22\x4d\x18", "lz4"),
            (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
            (b"PK\x03\x04", "zip archive"),
            (b"\xd0\xcf\x11\xe0", "Excel"),
            (b"PAR1\x15", "Parquet"),
        ]:
            self.assert_refused("build - -o map", start + b"a\t1\n", "not a text table", name)


if __name__ == "__main__":
    unittest.main()
