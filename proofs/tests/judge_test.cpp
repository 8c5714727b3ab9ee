// The prover itself: it must be able to fail in each way, and its axioms must be true.
#include <gmock/gmock.h>

#include <cmath>

#include "bits/kernels.hpp"
#include "budget/exact.hpp"
#include "kernels/instructions.hpp"
#include "kernels/symbolic_bytes.hpp"
#include "paper/logarithm.hpp"

namespace keyless::proofs {
namespace {

Outcome judged(Logic logic, std::function<void(Claim&)> state,
               unsigned step_limit = default_step_limit) {
  return Judge(step_limit).decide({"test", "", logic, std::move(state)});
}

TEST(Judge, ProvesATrueClaimWithAFalseTwin) {
  const auto square = [](Claim& c) { c.conclude(c.real("x") * c.real("x") >= c.pick(0, 1)); };
  EXPECT_EQ(judged(Logic::reals, square).verdict, Verdict::proved);
}

TEST(Judge, RefutesWithTheCounterexample) {
  const Outcome outcome = judged(Logic::reals, [](Claim& c) { c.conclude(2 * c.real("x") != 7); });
  EXPECT_EQ(outcome.verdict, Verdict::refuted);
  EXPECT_EQ(outcome.detail, "x = 3.5");
}

TEST(Judge, RejectsContradictoryPremises) {
  const auto absurd = [](Claim& c) {
    c.assume(c.real("x") > 1);
    c.assume_unless_twin(c.real("x") < 0);
    c.conclude(c.real("x") == 5);
  };
  EXPECT_EQ(judged(Logic::reals, absurd).verdict, Verdict::vacuous);
}

TEST(Judge, RejectsATwinThatHolds) {
  const auto square = [](Claim& c) { c.conclude(c.real("x") * c.real("x") >= c.pick(0, -1)); };
  EXPECT_EQ(judged(Logic::reals, square).verdict, Verdict::toothless);
}

TEST(Judge, DoesNotEvaluateAClaimWithAVariable) {
  const auto square = [](Claim& c) { c.conclude(c.real("x") * c.real("x") >= c.pick(0, 1)); };
  EXPECT_EQ(judged(Logic::constants, square).verdict, Verdict::unknown);
}

TEST(Judge, ForgetsOneLinearClaimBeforeTheNext) {
  Judge judge;
  const auto verdict = [&](std::uint64_t most) {
    const auto state = [most](Claim& c) { c.conclude(Exact::up_to("x", most) <= c.pick(5, 4)); };
    return judge.decide({"test", "", Logic::linear_integers, state}).verdict;
  };
  EXPECT_EQ(verdict(5), Verdict::proved);
  EXPECT_EQ(verdict(6), Verdict::refuted);
  EXPECT_EQ(verdict(4), Verdict::toothless);
  EXPECT_EQ(verdict(5), Verdict::proved);
}

TEST(Judge, HandsAHardLinearClaimToANewSolver) {
  const auto pigeons = [](Claim& c) {
    std::vector<Exact> holes;
    Term shared = c.context().bool_val(false);
    for (int pigeon = 0; pigeon < 7; ++pigeon) {
      const Exact hole = Exact::up_to("hole" + std::to_string(pigeon), c.pick(5, 6));
      for (const Exact& other : holes) shared = shared || hole == other;
      holes.push_back(hole);
    }
    c.conclude(shared);
  };
  EXPECT_EQ(judged(Logic::linear_integers, pigeons, quick_step_limit).verdict, Verdict::unknown);
  EXPECT_EQ(judged(Logic::linear_integers, pigeons).verdict, Verdict::proved);
}

TEST(Judge, RunningOutOfStepsIsUnknown) {
  const auto distributes = [](Claim& c) {
    const SymbolicWord a = SymbolicWord::any("a");
    const SymbolicWord b = SymbolicWord::any("b");
    c.conclude((a | b) * (a & b) + (a & ~b) * (~a & b) == a * b + c.pick(0, 1));
  };
  EXPECT_EQ(judged(Logic::bit_vectors, distributes, 100'000).verdict, Verdict::unknown);
}

TEST(SymbolicWord, UndefinedBehaviourRefutesAClaim) {
  const auto shifts = [](Claim&) { detail::bits_below(SymbolicWord::any("count", 0, 64)); };
  const Outcome shifted = judged(Logic::bit_vectors, shifts);
  EXPECT_EQ(shifted.verdict, Verdict::refuted);
  EXPECT_EQ(shifted.detail, "count = #x0000000000000040");

  const auto reads = [](Claim&) {
    look_up(detail::select_in_byte, SymbolicWord::any("i", 0, detail::select_in_byte.size()));
  };
  EXPECT_EQ(judged(Logic::bit_vectors, reads).detail, "i = #x0000000000000800");
}

TEST(SymbolicWord, EveryWayThroughABranchIsJudged) {
  for (const std::uint64_t wrong_at : {0, 1, 2, 3}) {
    const Outcome outcome = judged(Logic::bit_vectors, [wrong_at](Claim& c) {
      const SymbolicWord x = SymbolicWord::any("x", 0, 3);
      Branches::explore([&] {
        const std::uint64_t high = x >= 2 ? 2 : 0;
        const std::uint64_t value = high + ((x & 1) == 1 ? 1 : 0);
        c.conclude(x == (value == wrong_at ? 9 : value));
      });
    });
    EXPECT_EQ(outcome.detail, "x = #x000000000000000" + std::to_string(wrong_at));
  }
  const auto unexplored = [](Claim&) {
    static_cast<void>(static_cast<bool>(SymbolicWord::any("x") < 1));
  };
  EXPECT_THROW(judged(Logic::bit_vectors, unexplored), std::logic_error);
}

TEST(SymbolicWord, ALoadPastTheEndRefutesAClaim) {
  const auto loads = [](Claim&) {
    load(SymbolicBytes::any("bytes", 9) + SymbolicWord::any("at", 0, 2));
  };
  EXPECT_THAT(judged(Logic::bit_vectors, loads).detail,
              testing::HasSubstr("at = #x0000000000000002"));
}

TEST(SymbolicWord, TheModelledInstructionsAreThoseOfTheCpu) {
  z3::context context;
  const Claim claim(context, false);
  const auto value = [](const SymbolicWord& word) {
    return word.term().simplify().get_numeral_uint64();
  };
  detail::with_kernels(detail::best_kernel_set(), [&]<class K>(K) {
    for (std::uint64_t i = 0, word = 1; i < 64; ++i, word = ~word * 0x9e3779b97f4a7c15) {
      const std::uint64_t one = std::uint64_t{1} << i;
      const std::uint64_t mask = one | std::rotl(one, 5) | std::rotl(one, 23);
      EXPECT_EQ(value(ModelledKernels::count(word)), K::count(word));
      EXPECT_EQ(value(ModelledKernels::deposit_one(one, word)), K::deposit_one(one, word));
      EXPECT_EQ(value(ModelledKernels::extract(word, mask)), K::extract(word, mask));
    }
  });
}

TEST(SymbolicWord, ComputesWhatAWordDoes) {
  z3::context context;
  const Claim claim(context, false);
  const auto formula = [](auto a, auto b) {
    using W = decltype(a);
    return ((a * b + ~a) >> (b & W{63})) ^ (((a - b) << (a & W{63})) | (a & b)) ^
           detail::select_one(a | W{0xff}, b & W{7});
  };
  for (std::uint64_t a = 1, b = 2; a < 1U << 30; a *= 3, b = ~b * 0x9e3779b97f4a7c15) {
    const SymbolicWord result = formula(SymbolicWord(a * b), SymbolicWord(b));
    EXPECT_EQ(result.term().simplify().get_numeral_uint64(), formula(a * b, b));
  }
}

Term near(Claim& c, double value) { return c.context().real_val(std::to_string(value).c_str()); }

// An axiom that is false somewhere would contradict the true values there.
TEST(Logarithms, TheTrueLogarithmSatisfiesEveryAxiom) {
  constexpr std::array numbers{0.01, 0.5, 0.99, 1.0, 1.01, 2.0, 3.0, 64.0, 1000.0};
  z3::context context;
  Claim c(context, false);
  Logarithms logs(c);
  const auto pin = [&](const Term& variable, double value) {
    c.assume(z3::abs(variable - near(c, value)) <= c.ratio(1, 1'000'000));
  };
  std::vector<Logged> logged;
  for (const double x : numbers) {
    logged.push_back(logs.of(near(c, x)));
    pin(logged.back().log, std::log2(x));
  }
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    for (std::size_t j = 0; j < numbers.size(); ++j) {
      const double u = numbers[i];
      const double m = numbers[j];
      logs.monotone(logged[i], logged[j]);
      logs.monotone(logged[i] / logged[j], logs.two_to(1));
      logs.tangent(logged[i] * logged[j], logs.two_to(3));
      logs.tangent(logged[i], logged[j]);
      if (m > u || m != std::floor(m) || u != std::floor(u)) continue;
      pin(logs.binomial(logged[i], logged[j]),
          (std::lgamma(u + 1) - std::lgamma(m + 1) - std::lgamma(u - m + 1)) / std::log(2));
    }
  }
  z3::solver solver(context);
  solver.add(c.premise());
  EXPECT_EQ(solver.check(), z3::sat);
}

TEST(Series, EncloseTheLogarithmAndTheExponential) {
  z3::context context;
  Claim c(context, false);
  const auto value = [](const Term& term) { return term.simplify().as_double(); };
  for (const double x : {1.2, 1.5, 2.0, 2.5, 4.0, 5.5}) {
    EXPECT_LT(value(ln_from_below(near(c, x))), std::log(x));
    EXPECT_GT(value(ln_from_above(near(c, x))), std::log(x));
    EXPECT_GT(value(exp_from_above(near(c, x))), std::exp(x));
  }
}

}  // namespace
}  // namespace keyless::proofs
