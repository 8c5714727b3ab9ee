"""What the commands say about a map that is not full, against figures worked out here."""

import json
import unittest
from typing import Any

from command_case import ENGINES, CommandCase, fields, numbered, tsv


def above(memory_bytes: int, keys: int, value_bits: int) -> str:
    return f"{8 * memory_bytes / keys - value_bits:.2f}"


class FiguresTest(CommandCase):
    def plan(self, *flags: str) -> Any:
        return json.loads(self.keyless("plan", *flags, "--json").out)

    def test_info_and_build_describe_a_part_filled_map_of_every_engine(self) -> None:
        for engine in (*ENGINES, "growing"):
            with self.subTest(engine):
                shape = f"--engine {engine} --capacity 20000 --value-bits 13 --check-bits 30"
                built = fields(self.build(numbered(0, 1234), *shape.split()).out)
                self.assertEqual(self.info()["collisions"], 0)
                # With so many check bits, only a key that comes again collides.
                added = self.keyless("add", "map", "-", stdin=numbered(0, 7)).out
                held = "1,241 keys" if engine == "growing" else "1,241 of 20,000 keys"
                self.assertEqual(added, f"added 7 keys; map holds {held}\n")
                self.assertRegex(built["keys"], r"^1,234\D+20,000$")
                self.assert_json(self.info(), self.plan(*shape.split()))
                self.assert_text(fields(self.keyless("info", "map").out), self.info())

    def assert_json(self, info: Any, plan: Any) -> None:
        parts = info["bytes"]
        self.assertEqual((info["size"], info["capacity"], info["collisions"]), (1241, 20_000, 7))
        self.assertEqual((info["round"], info["round_count"]), (1, len(plan["rounds"])))
        self.assertEqual((info["file_bytes"], info["labels"]), (self.map.stat().st_size, None))
        self.assertAlmostEqual(info["bits_above_values"], 8 * info["memory_bytes"] / 1241 - 13)
        self.assertEqual(sum(parts.values()), info["memory_bytes"])
        self.assertEqual(parts["values"], (1241 * 13 + 7) // 8)
        stable = info["engine"] == "stable"
        self.assertEqual(parts["offsets"] > 0, stable)
        if info["engine"] == "growing":
            return
        buckets, t = plan["buckets"], plan["rounds"][0]["fingerprint_bits"]
        self.assertEqual(
            parts["fingerprints"], ((32 if stable else 64) * buckets + 1234 * (t + 1)) // 8
        )
        remainder_bits = 64 - (buckets.bit_length() - 1)
        self.assertEqual(parts["collisions"], 7 * (remainder_bits + (2 if stable else 0)) // 8)
        self.assertGreater(parts["free"], info["memory_bytes"] * 3 / 4)
        self.assertLessEqual(parts["reductions"], buckets)

    def assert_text(self, said: dict[str, str], info: Any) -> None:
        memory = info["memory_bytes"]
        overhead = f"{above(memory, 1241, 13)} above the 13-bit values"
        keys = "1,241, growing up to 20,000"
        if info["engine"] != "growing":
            overhead += f" ({above(memory, 20_000, 13)} when full)"
            keys = "1,241 of a capacity of 20,000"
        expected = {
            "keys": keys,
            "value bits": "13",
            "check bits": "30",
            "seed": "1",
            "bytes": f"{memory:,} in memory, {info['file_bytes']:,} in map",
            "bits a key": overhead,
            "rounds": f"1 of {info['round_count']}",
            **{name: f"{count:,}" for name, count in info["bytes"].items()},
        }
        self.assertEqual({name: said[name] for name in expected}, expected)
        self.assertIn("\ncollisions      7\n", self.keyless("info", "map").out)

    def test_the_round_and_the_last_key_before_a_map_is_full(self) -> None:
        shape = ("--capacity", "5000", "--value-bits", "32")
        rounds = [each["keys"] for each in self.plan(*shape)["rounds"]]
        self.build(numbered(0, rounds[0]), *shape)
        self.assertEqual(self.info()["round"], 1)
        said = fields(self.build(numbered(0, rounds[0] + 1), *shape).out)
        self.assertEqual(said["rounds"], f"2 of {len(rounds)}")
        self.assertIn("when full", self.build(numbered(0, 4999), *shape).out)
        self.assertNotIn("when full", self.build(numbered(0, 5000), *shape).out)
        self.assertNotIn("bits a key", self.keyless("build", "-", "-o", "empty", *shape).out)

    def test_the_text_of_a_plan_is_its_json(self) -> None:
        shape = ("--capacity", "5000000", "--value-bits", "32")
        plan, said = self.plan(*shape), fields(self.keyless("plan", *shape).out)
        budget = plan["budget_bits"] // 8
        self.assertEqual(said["segments"], f"{plan['segments']} of {plan['buckets']:,} buckets")
        self.assertEqual(said["budget"], f"at most {budget:,} bytes")
        self.assertEqual(
            said["bits a key"], f"{above(budget, 5_000_000, 32)} above the 32-bit values"
        )
        for number, each in enumerate(plan["rounds"], 1):
            start = f"{each['keys']:,} keys, {each['fingerprint_bits']} fingerprint bit"
            self.assertEqual(said[f"round {number}"].removesuffix("s"), start)

    def test_labels_parts_and_the_cost_before_a_change(self) -> None:
        table = tsv((f"key{i}", f"label{i % 3}") for i in range(100))
        said = fields(self.build(table, "--labels", "--engine", "growing").out)
        self.assertEqual(said["labels"], f"3 in {8 + 3 * (6 + 4)} more bytes")
        memory = self.info()["memory_bytes"]
        said = fields(self.keyless("shrink", "map", "--capacity", "150").out)
        cost = f"{memory:,} bytes ({above(memory, 100, 2)} bits a key above the values)"
        self.assertEqual((said["before"], said["keys"]), (cost, "100 of a capacity of 150"))
        build = "build input -o part --labels --capacity 150 --part 1/1 --seed 1"
        said = fields(self.keyless(*build.split()).out)
        self.assertEqual(said["keys"], "100 of the map's capacity of 150")
        said = fields(self.keyless("join", "part", "-o", "map").out)
        self.assertEqual(said["keys"], "100 of a capacity of 150")
        self.assertEqual(said["bytes"], f"{self.map.stat().st_size:,} in map")


if __name__ == "__main__":
    unittest.main()
