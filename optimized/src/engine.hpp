// The interface between the public classes, which check arguments, and the engines.
// `KeyView` is std::uint64_t or std::string_view.
#pragma once

#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <keyless/stats.hpp>

#include "bits/kernel_set.hpp"
#include "plan/plan.hpp"

namespace keyless::detail {

class Container;
class SectionWriter;

template <class KeyView>
class Reader {
 public:
  Reader(Plan plan, std::uint64_t seed) : plan_(std::move(plan)), seed_(seed) {}
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  virtual ~Reader() = default;

  [[nodiscard]] virtual std::uint64_t get(KeyView key) const = 0;
  [[nodiscard]] virtual std::optional<std::uint64_t> find(KeyView key) const = 0;
  /// `find`, into (`value_bits` + 7) / 8 bytes. This one serves values that fit a word.
  [[nodiscard]] virtual bool find_bytes(KeyView key, std::span<std::byte> out) const {
    const std::optional<std::uint64_t> value = find(key);
    if (value) std::memcpy(out.data(), &*value, out.size());
    return value.has_value();
  }
  virtual void get_batch(std::span<const KeyView> keys, std::span<std::uint64_t> out) const = 0;
  [[nodiscard]] virtual std::uint64_t memory_bytes() const = 0;
  [[nodiscard]] virtual Stats stats() const = 0;

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] virtual std::uint64_t size() const { return size_; }

  /// A loaded file's attachment, to be saved again. Null if it had none.
  std::unique_ptr<const std::vector<std::uint8_t>> attachment;

 protected:
  Plan plan_;
  std::uint64_t seed_;
  std::uint64_t size_ = 0;
};

template <class KeyView>
class Engine : public Reader<KeyView> {
 public:
  using Reader<KeyView>::Reader;

  /// Returns false, having changed nothing, if the key needs a slot and the map is full.
  [[nodiscard]] virtual bool insert(KeyView key, std::uint64_t value) = 0;
  virtual bool update(KeyView key, std::uint64_t value) = 0;
  /// The batch fits the capacity.
  virtual void insert_batch(std::span<const KeyView> keys, std::span<const std::uint64_t> values,
                            unsigned threads) = 0;

  virtual void save(SectionWriter& out) const = 0;
  /// Throws `FormatError`, naming the fault, if the structure is not one that inserts can build.
  virtual void check_invariants() const = 0;
};

/// An empty map. Throws `ArgumentError` for a bad plan.
template <class KeyView>
std::unique_ptr<Engine<KeyView>> make_engine(const Plan& plan, std::uint64_t seed,
                                             KernelSet kernels = best_kernel_set());

/// A saved map of whichever engine, copied and checked whole. Throws `FormatError`.
template <class KeyView>
std::unique_ptr<Engine<KeyView>> load_engine(const Container& file,
                                             KernelSet kernels = best_kernel_set());

/// A saved map of whichever engine, read in place and checked as it is used.
template <class KeyView>
std::unique_ptr<Reader<KeyView>> view_engine(const std::shared_ptr<const Container>& file,
                                             KernelSet kernels = best_kernel_set());

}  // namespace keyless::detail
