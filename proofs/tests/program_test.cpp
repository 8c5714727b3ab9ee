// keyless-prove as its users run it: its flags, its schedule files, its report and its status.
#include "cli/program.hpp"

#include <gmock/gmock.h>
#include <unistd.h>
#include <z3++.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "budget/theorem.hpp"
#include "catalog.hpp"

namespace keyless::proofs {
namespace {

using testing::HasSubstr;
using testing::Not;

struct Result {
  int status;
  std::string out;
  std::string err;
};

Result run(std::vector<std::string> arguments, const std::string& input = "") {
  std::istringstream in(input);
  std::ostringstream out;
  std::ostringstream err;
  const int status = run_program(std::move(arguments), in, out, err);
  return {status, out.str(), err.str()};
}

Result run_schedule(const std::string& text) { return run({"--schedule", "-"}, text); }

/// The required fields, after `extra`.
std::string schedule_text(const detail::Plan& plan, std::uint64_t budget_bits,
                          const std::string& extra = "") {
  std::ostringstream text;
  text << '{' << extra << R"("capacity": )" << plan.shape.capacity << R"(, "value_bits": )"
       << plan.shape.value_bits << R"(, "key_type": "int", "key_bits": 64, "budget_bits": )"
       << budget_bits << R"(, "rounds": [)";
  for (const detail::Round& round : plan.rounds) {
    text << (&round == plan.rounds.data() ? "" : ", ") << R"({"keys": )" << round.keys
         << R"(, "fingerprint_bits": )" << round.fingerprint_bits << '}';
  }
  return text.str() + "]}\n";
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

std::string contents_of(const std::string& path) {
  std::ostringstream contents;
  contents << std::ifstream(path).rdbuf();
  return contents.str();
}

class Program : public testing::Test {
 protected:
  detail::Plan plan = detail::make_plan({.capacity = 1'000'000, .value_bits = 32});
  std::uint64_t budget = detail::budget_bits(plan);
  std::string text = schedule_text(plan, budget);
};

TEST_F(Program, ProvesThePlannersPlanRoundByRound) {
  const Result result = run({"--capacity", "1000000", "--value-bits", "32", "--keys", "int"});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, HasSubstr("budget_bits " + std::to_string(budget)));
  for (const detail::Round& round : plan.rounds) {
    EXPECT_THAT(result.out,
                testing::ContainsRegex(" " + std::to_string(round.keys) + " +" +
                                       std::to_string(round.fingerprint_bits) + " [ 0-9]+ proved"));
  }
  EXPECT_EQ(run_schedule(text).out, result.out);
}

TEST_F(Program, CountsSolverProofsApartAndPrintsTheTheoremOfTheManual) {
  const std::string out = run_schedule(text).out;
  const std::size_t rounds = plan.rounds.size();
  EXPECT_THAT(out, HasSubstr("\n" + std::to_string(rounds + 1) + " solver proofs"));
  EXPECT_THAT(out, HasSubstr("; " + std::to_string(rounds + 4) + " evaluated checks"));
  EXPECT_THAT(out, HasSubstr(space_theorem()));
  EXPECT_THAT(contents_of(KEYLESS_PROOFS_MANUAL),
              testing::AllOf(HasSubstr(space_theorem()), HasSubstr(growth_theorem())));
}

TEST_F(Program, WritesEachVerdictAsJunit) {
  const std::string path = testing::TempDir() + "keyless-junit-" + std::to_string(getpid());
  const std::string tests = "tests=\"" + std::to_string(2 * plan.rounds.size() + 5) + '"';
  EXPECT_EQ(run({"--schedule", "-", "--junit", path}, text).status, 0);
  EXPECT_THAT(contents_of(path), HasSubstr(tests + " failures=\"0\""));
  EXPECT_EQ(run({"--schedule", "-", "--junit", path}, schedule_text(plan, budget - 1)).status, 1);
  EXPECT_THAT(contents_of(path), HasSubstr(tests));
  EXPECT_THAT(contents_of(path),
              testing::ContainsRegex("\"allocation\"[^/]*<failure message=\"refuted\""));
  EXPECT_EQ(run({"--only", "paper/table/early", "--junit", path}).status, 0);
  EXPECT_THAT(contents_of(path), HasSubstr("If n_1 &#62;= n/2"));
  std::filesystem::remove(path);
  EXPECT_THAT(run({"--only", "paper/total", "--junit", "/dev/full"}).err,
              HasSubstr("cannot write /dev/full"));
}

TEST_F(Program, ProvesAnEmptyMapOfEachEngine) {
  for (const char* engine : {"incremental", "stable", "dynamic"}) {
    EXPECT_EQ(run({"--capacity", "0", "--value-bits", "1", "--engine", engine}).status, 0);
  }
}

TEST_F(Program, ProvesATenthMoreKeysAfterReserveButNotTwiceAsMany) {
  const auto after = [](const char* keys) {
    return run({"--capacity", "1000000", "--value-bits", "32", "--keys", "int", "--reserve", keys});
  };
  EXPECT_EQ(after("1000000").out, run_schedule(text).out);
  plan.reserved = 100'000;
  const Result tenth = after("1100000");
  EXPECT_EQ(tenth.status, 0);
  EXPECT_THAT(tenth.out, HasSubstr("budget_bits " + std::to_string(detail::budget_bits(plan))));
  EXPECT_EQ(after("2000000").err, "keyless-prove: overflow is not proved\n");
  EXPECT_EQ(after("2000001").err,
            "keyless-prove: --reserve is 2000001, but must be from 0 to 2000000\n");
}

TEST(Growth, IsProvedStageByStageUpToTheCeiling) {
  const Result result =
      run({"--engine", "growing", "--capacity", "10000000", "--value-bits", "0", "--keys", "int"});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, testing::ContainsRegex("\n +1 [ 0-9]+ 100000 +[0-9]+  proved\n"));
  EXPECT_THAT(result.out, HasSubstr(" 10000000  proved\n"));
  EXPECT_THAT(result.out, HasSubstr(growth_theorem()));
}

// Near the ceiling an eighth of the keys collide, and a string then takes some 70 bits.
TEST(Growth, OfStringsIsRefutedNearTheCeiling) {
  const Result result = run({"--engine", "growing", "--capacity", "0", "--value-bits", "32"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, testing::ContainsRegex("not proved from [0-9]{10,} keys on"));
  EXPECT_THAT(result.out, Not(HasSubstr("Theorem")));
}

TEST_F(Program, OneBitLessBreaksTheBudget) {
  const Result result = run_schedule(schedule_text(plan, budget - 1));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, testing::ContainsRegex("round [0-9]+ exceeds the budget by 1 bit"));
  EXPECT_THAT(result.out, testing::ContainsRegex("refuted +allocation"));
  // What is refuted counts as neither kind of proof.
  std::size_t solver_proofs = plan.rounds.size() + 1;
  for (std::size_t at = 0; (at = result.out.find("\nrefuted ", at + 1)) != std::string::npos;) {
    --solver_proofs;
  }
  EXPECT_THAT(result.out, HasSubstr("\n" + std::to_string(solver_proofs) + " solver proofs"));
  EXPECT_THAT(result.out, HasSubstr("; " + std::to_string(plan.rounds.size() + 4) + " evaluated"));
  EXPECT_THAT(result.out, Not(HasSubstr("The budget holds")));
}

TEST_F(Program, NamesOnlyTheRoundThatEndsTooLate) {
  ASSERT_GE(plan.rounds.size(), 3U);
  const std::uint64_t moved = plan.rounds[2].keys - 1;
  plan.rounds[1].keys += moved;
  plan.rounds[2].keys -= moved;
  const Result result = run_schedule(schedule_text(plan, budget));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, testing::MatchesRegex("[^;]* round 2 exceeds the budget [^;]*"));
}

TEST_F(Program, NotesAPlanThatIsNotThePlanners) {
  EXPECT_EQ(run_schedule(text).err, "");
  EXPECT_EQ(run_schedule(schedule_text(plan, 2 * budget)).err, "");

  const std::string more_buckets = R"("segments": )" + std::to_string(plan.segments) +
                                   R"(, "buckets": )" + std::to_string(plan.buckets + 1) + ", ";
  detail::Plan other_rounds = plan;
  --other_rounds.rounds.at(0).keys;
  ++other_rounds.rounds.at(1).keys;
  for (const std::string& schedule :
       {schedule_text(other_rounds, 2 * budget), schedule_text(plan, 2 * budget, more_buckets)}) {
    const Result result = run_schedule(schedule);
    EXPECT_EQ(result.status, 0);
    EXPECT_THAT(result.err,
                HasSubstr("the planner's, whose budget_bits is " + std::to_string(budget) + "\n"));
  }
}

TEST_F(Program, RefutesBucketsThatOverflowWhateverTheBudget) {
  const Result result =
      run_schedule(schedule_text(plan, 100 * budget, R"("segments": 1, "buckets": 9000, )"));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("overflow is not proved"));
}

TEST_F(Program, RefutesFingerprintsThatAreTooShortForTheCheckBits) {
  const Result result = run_schedule(schedule_text(plan, 2 * budget, R"("check_bits": 3, )"));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("check-bits is not proved"));
}

TEST_F(Program, ReadsWhatEditorsAndShellsWrite) {
  std::string utf16 = "\xFF\xFE";
  for (const char letter : text) utf16 += {letter, '\0'};
  const std::string expected = run_schedule(text).out;
  for (const std::string& variant :
       {utf16, "\xEF\xBB\xBF" + text, "// ours\r\n" + text, replaced(text, "1000000", "1e6"),
        replaced(text, ": 32", ": 32.0")}) {
    const Result result = run_schedule(variant);
    EXPECT_EQ(result.out, expected) << result.err;
  }
}

TEST_F(Program, KeysAreStringsByDefaultUnlessTheyAreNarrow) {
  const std::string untyped = replaced(text, R"("key_type": "int", )", "");
  EXPECT_THAT(run_schedule(untyped).out, HasSubstr("key_type string"));
  EXPECT_THAT(run_schedule(replaced(untyped, ": 64", ": 40")).out, HasSubstr("key_type int"));
}

TEST_F(Program, WarnsOfAMisspeltField) {
  const Result result = run_schedule(schedule_text(plan, budget, R"("chek_bits": 8, )"));
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, HasSubstr("unknown field \"chek_bits\""));
}

TEST_F(Program, NamesTheFaultOfAMalformedSchedule) {
  const auto with = [&](const std::string& extra) { return schedule_text(plan, budget, extra); };
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "it is empty"},
      {text.substr(0, 40), "not JSON: parse error at line 1"},
      {text + text, "not JSON: parse error at line 2"},
      {text + '\0' + "more", "not JSON: it has a zero byte"},
      {"[1]", "a schedule must be an object, not [1]"},
      {std::string(100'000, '['), "it is nested too deeply to be a schedule"},
      {std::string(2'000'000, ' '), "it is over 1 MiB, so it is not a schedule"},
      {replaced(text, "budget_bits", "budget"), "budget_bits is missing"},
      {replaced(text, "fingerprint_bits", "t"), "fingerprint_bits of round 1 is missing"},
      {replaced(text, "1000000", "-1"), "capacity must be a whole number in its range, not -1"},
      {replaced(text, "1000000", "1e999"), "not JSON: number overflow"},
      {replaced(text, "1000000", "\"many\""),
       R"(capacity must be a whole number in its range, not "many")"},
      {replaced(text, "1000000", "1000001"),
       "the rounds hold 1000000 keys, but capacity is 1000001"},
      {replaced(text, ": 32", ": 32.5"),
       "value_bits must be a whole number in its range, not 32.5"},
      {replaced(text, ": 32", ": 4294967328"),
       "value_bits must be a whole number in its range, not 4294967328"},
      {replaced(text, ": 32", ": 65"),
       "value_bits is 65, but must be from 1 to 64; the stable engine takes more"},
      {replaced(text, "[", "[7, "), "round 1 must be an object, not 7"},
      {replaced(text, "[", R"([{"keys": 1, "fingerprint_bits": 0}, )"),
       "fingerprint_bits of round 2 must be less than in the round before"},
      {replaced(text, "[", R"([], "old": [)"),
       "the number of rounds is 0, but must be from 1 to 45"},
      {with(R"("capacity": 5, )"), R"(the field "capacity" appears twice)"},
      {with(R"("engine": "growing", )"),
       "a growing map has no schedule: prove it with --engine growing, --capacity and "
       "--value-bits"},
      {with(R"("engine": "fast", )"),
       R"(engine must be incremental, stable, dynamic or growing, not "fast")"},
      {replaced(text, R"("int")", "5"), "key_type must be a string, not 5"},
      {with(R"("segments": 1, )"), "buckets is missing"},
      {with(R"("segments": 0, "buckets": 1, )"), "segments is 0, but must be from 1 to 4194304"}};
  for (const auto& [schedule, message] : cases) {
    const Result result = run_schedule(schedule);
    EXPECT_EQ(result.status, 2) << message;
    EXPECT_THAT(result.err, HasSubstr(message));
    EXPECT_EQ(result.out, "");
  }
}

TEST(Usage, NamesTheFault) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"--capacity", "5"}, "requires --value-bits"},
      {{"--value-bits", "5"}, "requires --capacity"},
      {{"--capacity", "-5", "--value-bits", "8"}, R"(--capacity: "-5" is negative)"},
      {{"--capacity", "5", "--value-bits", "4294967304"},
       R"(--value-bits: "4294967304" is too large)"},
      {{"--capacity", "5", "--value-bits", "0"}, "value_bits is 0, but must be from 1 to 64"},
      {{"--capacity", "5", "--value-bits", "8", "--schedule", "-"}, "excludes"},
      {{"--schedule", "/no/such/file"}, "cannot open /no/such/file"},
      {{"--schedule", "/"}, "/ is a directory"},
      {{"--only", "nothing"},
       R"(no obligation's name starts with "nothing"; try paper, kernel or budget)"},
      {{"--only", "paper", "--smt2", "/dev/null"}, "cannot create"},
      {{"--only", "paper", "--smt2", ""}, "--smt2 needs a directory"},
      {{"--junit", "/no/such/file"}, "cannot write /no/such/file"},
      {{"--engine", "growing", "--capacity", "5", "--value-bits", "8"},
       "a growing map promises nothing below 100000 keys"},
      {{"stray"}, "stray"}};
  for (const auto& [arguments, message] : cases) {
    const Result result = run(arguments);
    EXPECT_EQ(result.status, 2) << message;
    EXPECT_THAT(result.err, HasSubstr(message));
  }
  EXPECT_EQ(run({"--help"}).status, 0);
}

TEST(Output, AFullDeviceIsAnError) {
  const std::vector<std::vector<std::string>> commands{{"--capacity", "1000", "--value-bits", "8"},
                                                       {"--only", "paper/total"},
                                                       {"--help"},
                                                       {"--version"}};
  for (const auto& arguments : commands) {
    std::istringstream in;
    std::ofstream full("/dev/full");
    ASSERT_TRUE(full.is_open());
    std::ostringstream err;
    EXPECT_EQ(run_program(arguments, in, full, err), 2) << arguments[0];
    EXPECT_EQ(err.str(), "keyless-prove: cannot write to standard output\n");
  }
}

TEST(Smt2, EachFileParsesAndHasTheAnswerThatAProofNeeds) {
  const std::filesystem::path directory =
      testing::TempDir() + "keyless-smt2-" + std::to_string(getpid());
  ASSERT_EQ(run({"--only", "paper/table", "--smt2", directory}).status, 0);
  ASSERT_EQ(run({"--only", "kernel/field/mask", "--smt2", directory}).status, 0);
  ASSERT_EQ(run({"--capacity", "1000", "--value-bits", "8", "--smt2", directory}).status, 0);
  int claims = 0;
  int others = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(directory)) {
    if (entry.is_directory()) continue;
    z3::context context;
    z3::solver solver(context);
    solver.from_file(entry.path().c_str());
    const bool is_claim = !entry.path().stem().has_extension();
    EXPECT_EQ(solver.check(), is_claim ? z3::unsat : z3::sat) << entry.path();
    ++(is_claim ? claims : others);
  }
  EXPECT_GE(claims, 10);
  EXPECT_EQ(others, 2 * claims);
  std::filesystem::remove_all(directory);
}

}  // namespace
}  // namespace keyless::proofs
