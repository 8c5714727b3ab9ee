// Every engine and key type behind one interface, so that each test of files runs on them all.
#pragma once

#include <atomic>
#include <thread>

#include <keyless/keyless.hpp>

#include "file/sandbox.hpp"
#include "golden/specimen.hpp"
#include "packed/snapshot.hpp"
#include "stable/snapshot.hpp"

namespace keyless::file_tests {

using detail::Container;
using detail::KernelSet;

/// One engine and key type. The tests are written once, against this.
class Kind {
 public:
  virtual ~Kind() = default;

  /// The specimen's file, made from this plan.
  [[nodiscard]] virtual FileBytes write(const detail::Plan& plan, KernelSet kernels) const = 0;
  [[nodiscard]] virtual FileBytes load_and_save(const FileBytes& file, KernelSet kernels) const = 0;
  [[nodiscard]] virtual fs::path golden_path(std::uint32_t version) const = 0;
  /// These two use the public classes, and expect every key's value.
  virtual void check_loaded(const fs::path& path) const = 0;
  virtual void check_viewed(const fs::path& path) const = 0;
  /// Asks one view for every key in every way, from `threads` threads. Each query must give the
  /// right value or throw `FormatError`; returns the share that threw.
  [[nodiscard]] virtual double share_refused(const FileBytes& file, unsigned threads) const = 0;
  virtual void expect_every_feature() const = 0;
};

template <template <class> class Map, class Key>
class KindOf final : public Kind {
  using View = golden::ViewOf<Key>;
  using Specimen = golden::Specimen<Key>;

 public:
  explicit KindOf(EngineKind engine) : engine_(engine), specimen_(golden::plan_for<Key>(engine)) {}

  FileBytes write(const detail::Plan& plan, KernelSet kernels) const override {
    return Specimen(plan, kernels).bytes();
  }

  FileBytes load_and_save(const FileBytes& file, KernelSet kernels) const override {
    return Specimen::bytes_of(*detail::load_engine<View>(*Container::parse(file), kernels));
  }

  fs::path golden_path(std::uint32_t version) const override {
    return fs::path(KEYLESS_TESTS_DIR) / "golden" / golden::file_name<Key>(engine_, version);
  }

  void check_loaded(const fs::path& path) const override { check(Map<Key>::load(path)); }
  void check_viewed(const fs::path& path) const override { check(MapView<Key>::open(path)); }

  double share_refused(const FileBytes& file, unsigned threads) const override {
    const auto view = detail::view_engine<View>(Container::parse(file));
    std::atomic<unsigned> refused = 0;
    const auto ask_all = [&](unsigned way) {
      for (const auto& [key, value] : specimen_.values) {
        try {
          EXPECT_EQ(ask(*view, key, way++), value);
        } catch (const FormatError&) {
          ++refused;
        }
      }
    };
    std::vector<std::thread> pool;
    for (unsigned i = 1; i < threads; ++i) pool.emplace_back(ask_all, i);
    ask_all(0);
    for (std::thread& thread : pool) thread.join();
    return refused / static_cast<double>(threads * specimen_.values.size());
  }

  void expect_every_feature() const override {
    const Stats stats = specimen_.engine->stats();
    EXPECT_EQ(stats.round, engine_ == EngineKind::dynamic ? 1 : 3);
    EXPECT_GT(stats.collisions, 0);
    const auto expect_both_kinds = [](const auto& collisions) {
      const auto is_spilled = [](const auto& collision) { return collision.spilled; };
      EXPECT_TRUE(std::ranges::any_of(collisions, is_spilled));
      EXPECT_FALSE(std::ranges::all_of(collisions, is_spilled));
    };
    if (engine_ == EngineKind::stable) {
      expect_both_kinds(detail::stable::snapshot(*specimen_.engine, 0).collisions);
    } else {
      expect_both_kinds(detail::packed::snapshot(*specimen_.engine, 0).collisions);
    }
  }

 private:
  static std::optional<std::uint64_t> ask(const detail::Reader<View>& map, View key, unsigned way) {
    if (way % 3 == 0) return map.get(key);
    if (way % 3 == 1) return map.find(key);
    std::uint64_t value = 0;
    map.get_batch({&key, 1}, {&value, 1});
    return value;
  }

  void check(const detail::ReadableMap<Key>& map) const {
    EXPECT_EQ(map.size(), specimen_.values.size());
    for (const auto& [key, value] : specimen_.values) ASSERT_EQ(map.find(key), value);
  }

  EngineKind engine_;
  Specimen specimen_;
};

inline const std::vector<std::shared_ptr<const Kind>>& kinds() {
  static const std::vector<std::shared_ptr<const Kind>> all = {
      std::make_shared<KindOf<IncrementalMap, std::uint64_t>>(EngineKind::incremental),
      std::make_shared<KindOf<IncrementalMap, std::string>>(EngineKind::incremental),
      std::make_shared<KindOf<StableMap, std::uint64_t>>(EngineKind::stable),
      std::make_shared<KindOf<StableMap, std::string>>(EngineKind::stable),
      std::make_shared<KindOf<DynamicMap, std::uint64_t>>(EngineKind::dynamic),
      std::make_shared<KindOf<DynamicMap, std::string>>(EngineKind::dynamic)};
  return all;
}

}  // namespace keyless::file_tests
