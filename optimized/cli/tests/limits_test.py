"""Each limit of each flag and of the input, from both sides, in every command that has it."""

import json
import unittest

from command_case import ENGINES, CommandCase, lines, numbered, tsv


class FlagLimitsTest(CommandCase):
    def assert_range(self, command: str, least: int, most: int, stdin: str = "a\t1\n") -> None:
        """`command` has {} in place of the number."""
        for number in (least, most):
            self.keyless(*command.format(number).split(), stdin=stdin)
        for number in (least - 1, most + 1, most + 2**32, most + 2**64):
            self.assert_refused(command.format(number), stdin, f"from {least} to {most}")

    def test_the_shape_in_plan(self) -> None:
        self.assert_range("plan --value-bits 1 --capacity {}", 0, 2**40)
        self.assert_range("plan --capacity 2 --engine stable --value-bits {}", 1, 4096)
        self.assert_range("plan --capacity 2 --value-bits 1 --keys int --key-bits {}", 1, 64)
        self.assert_range("plan --capacity 2 --value-bits 1 --check-bits {}", 0, 32)
        flags = f"--capacity {2**40} --value-bits 4096 --engine stable --check-bits 32 --json"
        plan = json.loads(self.keyless("plan", *flags.split()).out)
        self.assertEqual((plan["capacity"], plan["value_bits"]), (2**40, 4096))
        self.assertEqual(sum(each["keys"] for each in plan["rounds"]), 2**40)
        self.assertGreater(plan["budget_bits"], 2**40 * (4096 + 32))

    def test_the_flags_of_build(self) -> None:
        self.assert_range("build - -o map --engine growing --capacity {}", 0, 2**40)
        self.assertEqual(self.info()["capacity"], 2**40)
        self.assert_range("build - -o map --engine stable --value-bits {}", 1, 4096)
        self.assert_range("build - -o map --keys int --key-bits {}", 1, 64, "1\t1\n")
        self.assert_range("build - -o map --check-bits {}", 0, 32)
        self.assertEqual(self.info()["check_bits"], 32)
        self.assert_range("build - -o map --threads {}", 1, 256)
        self.assert_range("build - -o part --seed 0 --part 1/{}", 1, 2**20)
        self.assert_range("build - -o part --seed 0 --part {}/7", 1, 7)
        self.assert_range("build - -o map --seed {}", 0, 2**64 - 1)
        for seed in ("0", str(2**32), str(2**64 - 1)):
            self.keyless("build", "-", "-o", "map", "--seed", seed, stdin="a\t1\n")
            self.assertEqual(self.info()["seed"], seed)

    def test_the_flags_of_add_and_shrink(self) -> None:
        self.build(numbered(0, 3), "--engine", "growing")
        self.assert_range("shrink map -o small --check-bits {}", 0, 32)
        self.assert_range("add map - --threads {}", 1, 256)
        self.build(numbered(0, 3), "--engine", "growing", "--capacity", "9", "--check-bits", "5")
        self.assert_refused("shrink map --capacity 0", "", "holds 3 keys")
        self.assert_refused("shrink map --capacity 2", "", "holds 3 keys")
        self.assert_refused("shrink map --capacity 10", "", "ceiling is 9")
        self.keyless("shrink", "map", "-o", "small", "--capacity", "3")
        self.keyless("shrink", "map", "--capacity", "9", "--check-bits", "0")
        self.assertEqual((self.info()["capacity"], self.info()["check_bits"]), (9, 0))

    def test_value_bits_for_each_type_and_engine(self) -> None:
        for flags, taken, refused in [
            *((f"--engine {name}", 64, [65]) for name in ("incremental", "dynamic", "growing")),
            ("--engine stable --values int", 64, [65]),
            ("--engine stable --labels", 64, [65]),
            ("--engine stable --values float32", 32, [31, 33]),
            ("--engine stable --values float64", 64, [63, 65]),
        ]:
            with self.subTest(flags):
                self.build("a\t1\n", *flags.split(), "--value-bits", str(taken))
                self.assertEqual((self.info()["value_bits"], self.get("a")), (taken, ["1"]))
                for bits in refused:
                    command = f"build input -o map {flags} --value-bits {bits}"
                    self.assert_refused(command, "", "bits", str(taken))

    def test_the_header_line_and_the_columns(self) -> None:
        self.assert_refused("build - -o map --header 0", "a\t1\n", f"from 1 to {2**32 - 1}")
        self.assert_refused(f"build - -o map --header {2**32}", "a\t1\n", f"from 1 to {2**32 - 1}")
        self.assert_refused(f"build - -o map --header {2**32 - 1}", "a\t1\n", "--header 4294967295")
        self.build("a\t1\nb\t2\n", "--header", "1")
        self.assertEqual((self.info()["size"], self.get("b")), (1, ["2"]))
        widest = "a" + "," * 65_535 + "7\n"
        self.build(widest, "--key-column", "1", "--value-column", "65536")
        self.assertEqual(self.get("a"), ["7"])
        self.assert_refused("build - -o map --value-column 65537", widest, "from 1 to 65536")
        self.assert_refused("build - -o map --delimiter ,", "," + widest, "65536 columns")


class InputLimitsTest(CommandCase):
    def test_the_last_key_that_fits_the_capacity(self) -> None:
        for engine in (*ENGINES, "growing"):
            build = f"build - -o map --engine {engine} --capacity 5"
            for passes in ("", "--value-bits 8"):
                self.keyless(*f"{build} {passes}".split(), stdin=numbered(0, 5))
                self.assert_refused(f"{build} {passes}", numbered(0, 6), "full")
            self.keyless(*f"{build} --value-bits 8".split(), stdin=numbered(0, 3))
            self.assert_refused("add map -", numbered(3, 6), "line 3", "full")
            self.keyless("add", "map", "-", stdin=numbered(3, 5))

    def test_the_last_key_that_grow_makes_room_for(self) -> None:
        self.build("a\t1\n")
        self.assert_refused("add map - --grow", numbered(0, 65_537), "only to 65,537")
        self.keyless("add", "map", "-", "--grow", stdin=numbered(0, 65_536))
        self.assertEqual(self.info()["capacity"], 65_537)

    def test_the_extremes_of_a_value_in_every_command(self) -> None:
        for kind, bits, least, most in [
            *(("uint", bits, 0, 2**bits - 1) for bits in (1, 32, 63, 64)),
            *(("int", bits, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1) for bits in (1, 33, 64)),
        ]:
            with self.subTest(kind=kind, bits=bits):
                flags = f"--values {kind} --value-bits {bits} --capacity 9 --check-bits 20"
                self.build(tsv([("a", least), ("b", most)]), *flags.split())
                self.keyless("add", "map", "-", stdin=tsv([("c", most), ("d", least)]))
                self.keyless("update", "map", "-", stdin=tsv([("a", most), ("b", least)]))
                self.assertEqual(self.get(*"abcd"), [str(n) for n in (most, least, most, least)])
                for key, beyond in (("a", least - 1), ("b", most + 1)):  # each wraps to its value
                    row = f"{key}\t{beyond}\n"
                    for command in (f"build - -o map {flags}", "add map -", "update map -"):
                        self.assert_refused(command, row, "line 1")
                    self.keyless("verify", "map", "-", stdin=row, status=1)

    def test_the_longest_row(self) -> None:
        key = "k" * ((8 << 20) - 3)
        self.build(f"{key}\t1\nb\t2\n")
        self.assert_refused("build - -o map", f"k{key}\t1\nb\t2\n", "line 1", "8 MiB")

    def test_an_input_that_starts_beyond_4_gib(self) -> None:
        with open(self.temporary / "holes", "wb+", buffering=0) as file:
            file.seek(2**32 + 5)
            file.write(numbered(0, 3).encode())
            file.seek(2**32 + 5)
            build = self.start("keyless", "build", "-", "-o", "map", stdin=file.fileno())
            self.assertEqual(build.wait(), 0)
        self.assertEqual(self.get("key0", "key2"), ["0", "2"])


class KeyBitsTest(CommandCase):
    def test_a_key_beyond_key_bits_is_never_taken_for_the_one_with_its_low_bits(self) -> None:
        for engine, bits in zip(
            (*ENGINES, "growing", "dynamic", "growing"), (2, 31, 32, 33, 63, 8)
        ):
            largest = 2**bits - 1
            flags = f"--engine {engine} --keys int --key-bits {bits} --capacity 4 --value-bits 4"
            for beyond in (2**bits, 2**63 + largest):
                with self.subTest(engine=engine, bits=bits, key=beyond):
                    self.build(tsv([(0, 7), (largest, 7)]), *flags.split())
                    self.assert_absent(beyond, largest)
                    self.assert_never_stored(beyond, largest, flags)

    def assert_absent(self, beyond: int, largest: int) -> None:
        keys = (largest, beyond)
        self.assertEqual(self.get(*map(str, keys)), ["7", ""])
        self.assertEqual(self.keyless("get", "map", stdin=lines(keys)).out, "7\n\n")
        wrong = self.keyless("verify", "map", "-", stdin=tsv((key, 7) for key in keys), status=1)
        self.assert_mentions(wrong.err, f'line 2: the key "{beyond}" is absent')
        if self.info()["engine"] in ("dynamic", "growing"):
            self.assert_refused("erase map -", lines(keys), f'line 2: the key "{beyond}" is absent')
            self.keyless("erase", "map", "-", stdin=lines([largest]))
            self.keyless("add", "map", "-", stdin=f"{largest}\t7\n")

    def assert_never_stored(self, beyond: int, largest: int, flags: str) -> None:
        table = tsv([(largest, 1), (beyond, 1)])
        commands = ["add map -", "update map -", f"build - -o map {flags}"]
        commands += [f"build {self.write('wide', table)} -o map {flags}"]
        if "stable" not in flags:
            commands += ["add map - --grow"]
        if "incremental" in flags or "dynamic" in flags:
            commands += [f"build - -o part --part 1/2 --seed 1 {flags}"]
        for command in commands:
            self.assert_refused(command, table, "line 2", f"needs {beyond.bit_length()} bits")

    def test_a_key_beyond_64_bits_is_refused_by_every_command(self) -> None:
        self.build("1\t1\n", "--keys", "int", "--engine", "growing")
        key = 2**64 + 1
        for command in ("build - -o map --keys int", "add map -", "update map -", "verify map -"):
            self.assert_refused(command, f"1\t1\n{key}\t1\n", "line 2", "wider than 64 bits")
        for command in ("erase map -", "get map", f"get map {key}"):
            self.assert_refused(command, f"{key}\n", "wider than 64 bits")


if __name__ == "__main__":
    unittest.main()
