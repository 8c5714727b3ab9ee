// The check that a packed bucket must pass when it is loaded from a file.
#include "packed/check.hpp"

#include "catalog.hpp"
#include "maps/samples.hpp"
#include "packed/snapshot.hpp"
#include "segments/skeleton.hpp"

namespace keyless::detail::packed {
namespace {

// The deepest split of each bucket falls somewhere else in its trie, and so in the check's windows.
TEST(Check, RefusesATrieExactlyWhenASplitIsDeeperThanTheFirstRound) {
  for (Word seed = 0; seed < 2000; ++seed) {
    Plan plan{{EngineKind::incremental, KeyKind::integer, 100, 8}, 1, 1, {{100, 40}}};
    const auto engine = make_engine<Word>(plan, seed);
    for (Word key = 0; key < 100; ++key) ASSERT_TRUE(engine->insert(key, 0));
    unsigned deepest = 0;
    for (const StoredFingerprint& stored : snapshot(*engine, 0).fingerprints) {
      deepest = std::max(deepest, stored.split.value_or(0));
    }
    const Segment& segment = dynamic_cast<HasSegments<Segment, Word>&>(*engine).segments()[0];
    plan.rounds[0].fingerprint_bits = deepest + 1;
    check_for_queries(segment, plan);
    plan.rounds[0].fingerprint_bits = deepest;
    ASSERT_THAT([&] { check_for_queries(segment, plan); },
                test::fails_with<FormatError>("too long"));
  }
}

}  // namespace
}  // namespace keyless::detail::packed
