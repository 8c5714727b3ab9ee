// The interface between the public classes, which check arguments, and the engines.
// `KeyView` is std::uint64_t or std::string_view.
#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <keyless/stats.hpp>

#include "bits/kernel_set.hpp"
#include "plan/plan.hpp"

namespace keyless::detail {

class Container;
class SectionWriter;

/// Values end to end, each in (`value_bits` + 7) / 8 bytes, with no bit beyond the width.
using ValueBytes = std::span<const std::byte>;
/// Gives a value's new bits for its old ones, or throws `ArgumentError`.
using Recoder = std::function<std::uint64_t(std::uint64_t)>;

/// Where a batch notes which of its keys it found.
struct Findings {
  std::uint8_t* found = nullptr;  // one for each key, unless it is null
  std::size_t count = 0;

  void note(std::size_t key, bool is_found) {
    if (found != nullptr) found[key] = is_found ? 1 : 0;
    count += is_found ? 1 : 0;
  }
};

/// These throw `ArgumentError`.
[[noreturn]] void throw_unsupported(EngineKind engine, std::string_view action);
[[noreturn]] void throw_not_word_values(std::uint64_t value_bits);

/// The members that give a word throw `ArgumentError` if values are wider than one.
template <class KeyView>
class Reader {
 public:
  using KeySpan = std::span<const KeyView>;

  Reader(Plan plan, std::uint64_t seed) : plan_(std::move(plan)), seed_(seed) {}
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  virtual ~Reader() = default;

  [[nodiscard]] virtual std::uint64_t get(KeyView key) const = 0;
  [[nodiscard]] virtual std::optional<std::uint64_t> find(KeyView key) const = 0;
  virtual void prefetch(KeyView key) const = 0;
  virtual void get_batch(KeySpan keys, std::span<std::uint64_t> out) const = 0;
  /// A key that is certainly absent gets 0.
  virtual std::size_t find_batch(KeySpan keys, std::span<std::uint64_t> out,
                                 std::uint8_t* found) const = 0;
  /// The same for values of any width, as `ValueBytes`. It leaves an absent key's bytes alone.
  virtual std::size_t find_bytes(KeySpan keys, std::span<std::byte> out,
                                 std::uint8_t* found) const = 0;
  [[nodiscard]] virtual std::uint64_t memory_bytes() const = 0;
  [[nodiscard]] virtual Stats stats() const = 0;

  /// As it is now: a growing map's changes with every split.
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] virtual std::uint64_t size() const { return size_; }

 protected:
  Plan plan_;
  std::uint64_t seed_;
  std::uint64_t size_ = 0;
};

template <class KeyView>
class Engine : public Reader<KeyView> {
 public:
  using Reader<KeyView>::Reader;
  using typename Reader<KeyView>::KeySpan;
  using ValueSpan = std::span<const std::uint64_t>;

  /// Returns false, having changed nothing, if the key needs a slot and the map is full.
  [[nodiscard]] virtual bool insert(KeyView key, std::uint64_t value) = 0;
  virtual bool update(KeyView key, std::uint64_t value) = 0;
  /// The batch fits the capacity.
  virtual void insert_batch(KeySpan keys, ValueSpan values, unsigned threads) = 0;
  virtual std::size_t update_batch(KeySpan keys, ValueSpan values, std::uint8_t* found) = 0;

  virtual void save(SectionWriter& out) const = 0;
  /// Throws `FormatError`, naming the fault, if the structure is not one that inserts can build.
  virtual void check_invariants() const = 0;

  // Only some engines have the rest.

  virtual bool erase(KeyView) { throw_unsupported(kind(), "erase"); }
  virtual std::size_t erase_batch(KeySpan, std::uint8_t* /*found*/) {
    throw_unsupported(kind(), "erase");
  }

  /// `insert`, `insert_batch` and `update_batch`, for values of any width.
  [[nodiscard]] virtual bool insert_bytes(KeyView, ValueBytes) {
    throw_unsupported(kind(), "take wide values");
  }
  virtual void insert_batch_bytes(KeySpan, ValueBytes, unsigned) {
    throw_unsupported(kind(), "take wide values");
  }
  virtual std::size_t update_bytes(KeySpan, ValueBytes, std::uint8_t*) {
    throw_unsupported(kind(), "take wide values");
  }
  /// Where the value that `find` gives lies, for a width of whole bytes. Null if it is absent.
  [[nodiscard]] virtual const std::byte* address_of(KeyView) const {
    throw_unsupported(kind(), "pin values");
  }

  /// Makes room for `capacity` keys, which is more than the map has room for. All or nothing.
  virtual void reserve(std::uint64_t /*capacity*/) { throw_unsupported(kind(), "reserve"); }
  /// Rewrites every value in `value_bits` bits, and lets a map that widens go on doing so only if
  /// `may_widen`. All or nothing.
  virtual void recode(unsigned /*value_bits*/, bool /*may_widen*/, const Recoder&) {
    throw_unsupported(kind(), "widen its values");
  }
  /// Moves the keys to a map of this plan, and leaves this one fit only to be destroyed. If it
  /// throws, nothing has changed.
  virtual std::unique_ptr<Engine> shrink(const Plan&) { throw_unsupported(kind(), "shrink"); }

 private:
  [[nodiscard]] EngineKind kind() const { return this->plan_.shape.engine; }
};

/// Some of a map's segments, which take inserts and can be saved, but not queried.
template <class KeyView>
class PartEngine {
 public:
  virtual ~PartEngine() = default;

  /// Passes over the keys of other segments.
  virtual void insert_batch(std::span<const KeyView> keys, std::span<const std::uint64_t> values,
                            unsigned threads) = 0;
  [[nodiscard]] virtual std::uint64_t size() const = 0;
  [[nodiscard]] virtual std::uint64_t memory_bytes() const = 0;
  virtual void save(SectionWriter& out) const = 0;
};

}  // namespace keyless::detail
