"""Tests of `./run mutate` itself: its sites, its draws, its switches and its sandbox."""

import collections
import os
import pathlib
import subprocess
import tempfile
import unittest

from mutation import sandbox
from mutation.areas import AREAS, area_of
from mutation.draw import draws, shares_of
from mutation.fault import ROOT, Broken, Fault, Files
from mutation.sites import fault_named, neighbours, sites_of
from mutation.switches import HEADER, switched_files, switches_for, to_blame

PATH = "optimized/src/a.cpp"


def faults_of(source: str) -> list[Fault]:
    return [fault for site in sites_of(PATH, source.encode()) for fault in site]


def slips_of(body: str) -> list[str]:
    return [fault.detail.replace("`", "") for fault in faults_of(f"void f() {{ {body} }}")]


class Sites(unittest.TestCase):
    def test_each_operator_slips(self) -> None:
        self.assertEqual(
            slips_of("if (!a || b < std::min(c >> d, e + f)) g(true);"),
            [
                *("|| becomes &&", "! is deleted", "< becomes <=", "< becomes >="),
                *("min becomes max", ">> becomes <<", "+ becomes -"),
                *("g(true); is deleted", "true becomes false"),
            ],
        )

    def test_only_code_that_runs_has_sites(self) -> None:
        body = """// a + 1
            static_assert(2 < 3);
            std::vector<std::pair<A, B>>& v = *w;
            const char* s = "b - 4";"""
        self.assertEqual(slips_of(body), [])

    def test_a_number_keeps_its_type(self) -> None:
        for literal, expected in {
            "0": ["1"],
            "-1": ["0", "-2"],
            "1'000U": ["1001u", "999u"],
            "0600": ["385", "383"],
            "0xff": ["0x100", "0xfe"],
            "1e-9": ["(1e-9 * 2)", "(1e-9 / 2)"],
        }.items():
            self.assertEqual(list(neighbours(literal).values()), expected)

    def test_a_name_finds_its_fault_again(self) -> None:
        source = "KEYLESS_INLINE bool f() {\n  return a <= b;\n}"
        fault = fault_named(f"{PATH}:2:12:boundary", {PATH: source.encode()})
        self.assertIn(b"a  <  b", fault.applied_to(source.encode()))
        with self.assertRaisesRegex(Broken, "no site"):
            fault_named(f"{PATH}:2:13:boundary", {PATH: source.encode()})


class Draws(unittest.TestCase):
    def test_shares_add_up(self) -> None:
        self.assertEqual(shares_of(60), {area: area.share for area in AREAS})
        for count in range(100):
            self.assertEqual(sum(shares_of(count).values()), count)

    def test_each_site_of_the_area_is_as_likely_as_any_other(self) -> None:
        files = {
            PATH: b"int a = b + c;",  # one site, with one fault
            "optimized/src/b.hpp": b"bool d = e < 2 && f;",  # three sites, with five
            "optimized/src/plan/tail_bounds.cpp": b"int g = 1;",
            "optimized/tests/maps/maps_test.cpp": b"int h = 1;",
        }
        library = area_of(PATH)
        assert library is not None
        firsts = [draws(library, seed, files)[0] for seed in range(1000)]
        self.assertEqual(firsts[7], draws(library, 7, files)[0])
        self.assertEqual(len(set(firsts)), 6)
        sites = collections.Counter((fault.path, fault.start) for fault in firsts)
        self.assertEqual(len(sites), 4)
        for count in sites.values():
            self.assertAlmostEqual(count, 250, delta=50)


class Switches(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))

    def complaint_of(self, files: Files) -> str:
        for path, content in {**files, HEADER: (ROOT / HEADER).read_bytes()}.items():
            (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / path).write_bytes(content)
        command = ["g++", "-std=c++20", "-w", PATH]
        return subprocess.run(
            command, cwd=self.folder, capture_output=True, check=False
        ).stderr.decode()

    def test_a_switch_acts_as_its_fault_alone(self) -> None:
        source = """constexpr int outside = 5;
            int main(int count, char**) {
              int sum = outside + count;
              if (count != sum) sum *= sum; else return sum;
              return sum;
            }"""
        files = {PATH: source.encode()}
        switches = switches_for(faults_of(source), files)
        self.assertEqual(self.complaint_of(switched_files(files, switches.values())), "")

        def status(number: int) -> int:
            environment = {"KEYLESS_FAULT": str(number)}
            return subprocess.run(self.folder / "a.out", env=environment, check=False).returncode

        self.assertEqual(status(-1), 36)
        self.assertEqual(
            {fault.detail: status(switch.number) for fault, switch in switches.items()},
            {
                "`+` becomes `-`": 16,
                "`!=` becomes `==`": 6,
                "`sum *= sum;` is deleted": 6,
                "`*=` becomes `/=`": 1,
            },
        )

    def test_blame_falls_on_bad_types_and_on_code_that_runs_in_the_compiler(self) -> None:
        source = """constexpr int early(int a) { return a + a; }
            constexpr int late(int a) { return a * a; }
            long apart(int* a, int* b) { return a - b; }
            static_assert(early(1) == 2);"""
        files = {PATH: source.encode()}
        switches = switches_for(faults_of(source), files).values()
        blamed = to_blame(self.complaint_of(switched_files(files, switches)), switches)
        self.assertEqual([switch.fault.name.split(":")[1] for switch in blamed], ["1", "3"])


# A container may allow namespaces, and yet refuse them a /proc of their own.
@unittest.skipIf(
    os.system("bwrap --ro-bind / / --dev /dev --proc /proc --unshare-all true"),
    "no namespaces here",
)
class Sandbox(unittest.TestCase):
    def failure_of(self, script: str, readable: pathlib.Path = ROOT) -> str | None:
        command = sandbox.confined(["sh", "-c", script], 1, readable, None)
        return sandbox.run(command, {}, seconds=0.5).failure

    def test_nothing_outside_changes(self) -> None:
        with tempfile.TemporaryDirectory() as name:
            folder = pathlib.Path(name)
            (folder / "kept").write_text("old")
            self.assertIsNotNone(self.failure_of(f"rm {name}/kept", folder))
            self.failure_of(f"mkdir -p {name}; echo new >{name}/kept")
            self.assertIsNone(self.failure_of("echo new >$TMPDIR/scratch"))
            self.assertEqual([path.read_text() for path in folder.iterdir()], ["old"])

    def test_loops_and_hangs_are_stopped(self) -> None:
        self.assertEqual(self.failure_of("(while :; do :; done) & wait"), "it loops or hangs")
        self.assertEqual(self.failure_of("sleep 100"), "it loops or hangs")

    def test_the_failure_is_named(self) -> None:
        self.assertEqual(self.failure_of("echo '[  FAILED  ] A.b'; sleep 100"), "A.b")
        self.assertEqual(self.failure_of("echo '[ RUN      ] A.c'; kill -ABRT $$"), "A.c: Aborted")
        with self.assertRaisesRegex(Broken, "killed"):
            self.failure_of("kill -KILL $$")


if __name__ == "__main__":
    unittest.main()
