#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <keyless/columns.hpp>
#include <keyless/kinds.hpp>
#include <keyless/labels.hpp>
#include <keyless/options.hpp>
#include <keyless/stats.hpp>

namespace keyless {

/// A map whose engine, key type and value type are chosen at run time, or read from a file. It is
/// for programs that take any map, as the `keyless` command and the Python package do.
///
///     keyless::AnyMap map({.values = keyless::ValueKind::signed_integer});
///     map.insert("frost", -3);
///     std::int64_t degrees = 0;
///     if (map.find("frost", degrees)) ...
///
/// Each operation takes one key or a batch, and means what it does in the typed classes. A call
/// that the map cannot do, such as a string for an integer key or a change to an opened file,
/// throws `ArgumentError` and changes nothing. Const members are safe from many threads at once.
class AnyMap {
 public:
  /// What a map with given options will take, and the layout that `keyless plan` prints. A later
  /// version of the library may choose another layout for the same options.
  struct Plan {
    struct Round {
      std::uint64_t keys = 0;  ///< Those that arrive in this round, in the whole map.
      unsigned fingerprint_bits = 0;
    };
    Options options;  ///< With the defaults filled in, except the seed.
    std::uint32_t segments = 0;
    std::uint32_t buckets = 0;  ///< In each segment.
    std::vector<Round> rounds;
    /// A bound on the memory of the map when it holds its capacity of distinct keys.
    std::uint64_t budget_bits = 0;
  };

  /// Allocates nothing. Throws `ArgumentError` for impossible options.
  [[nodiscard]] static Plan plan(const MapKind& kind, const Options& options);

  /// An empty map. For fractions, leave `value_bits` at 0. A map of labels starts with `labels`.
  explicit AnyMap(const MapKind& kind, const Options& options = {}, Labels labels = {});
  /// A growing map from strings to unsigned integers.
  AnyMap() : AnyMap(MapKind{}) {}
  AnyMap(AnyMap&&) noexcept;
  AnyMap& operator=(AnyMap&&) noexcept;
  ~AnyMap();

  // Files. These throw `FormatError` or `IoError`.

  /// Reads and checks a whole map, which can then be changed.
  [[nodiscard]] static AnyMap load(const std::filesystem::path& path);
  /// A read-only map on the file's own pages, checked as it is used, like a `MapView`.
  [[nodiscard]] static AnyMap open(const std::filesystem::path& path);
  /// Atomic and durable. `progress` is told the length of each piece that is written.
  void save(const std::filesystem::path& path,
            const std::function<void(std::uint64_t bytes)>& progress = {}) const;
  /// Throws now the `IoError` that `save` would meet at its start: call it before long work.
  static void check_can_save(const std::filesystem::path& path);

  /// `load` and `save`, on the bytes of a file in memory.
  [[nodiscard]] static AnyMap from_bytes(std::span<const std::byte> file);
  [[nodiscard]] std::vector<std::byte> to_bytes() const;

  // Keys and values. `find`, `update` and `erase` return the number of keys that they found. Unless
  // `found` is empty, they also set `found[i]` to 1, or to 0 if key i is certainly absent.

  /// The whole batch is checked first, with every key counted as new.
  void insert(Keys keys, Values values, unsigned threads = 1);
  /// Faster than `find`, for keys that are present. An absent key gets any value of the map's kind.
  void get(Keys keys, Answers out, unsigned threads = 1) const;
  /// A key that is certainly absent gets 0.
  std::size_t find(Keys keys, Answers out, std::span<std::uint8_t> found = {},
                   unsigned threads = 1) const;
  /// For an absent key it may OVERWRITE A DIFFERENT KEY'S VALUE.
  std::size_t update(Keys keys, Values values, std::span<std::uint8_t> found = {});
  /// For an absent key it may REMOVE A DIFFERENT KEY. Dynamic and growing maps only. If the key
  /// was inserted twice, its first value comes back: see `DynamicMap::erase`.
  std::size_t erase(Keys keys, std::span<std::uint8_t> found = {});
  /// Throws the `ArgumentError` that `insert` or `update` would, and changes nothing: for a batch
  /// that you pass in several calls.
  void check(Keys keys, Values values) const;

  // Changes of form. If one throws, the map is as it was.

  /// Turns a growing map into an incremental one: see `GrowingMap::shrink`.
  void shrink(const ShrinkOptions& options = {});
  /// Raises the capacity of an incremental or dynamic map: see `IncrementalMap::reserve`. A growing
  /// map has room up to its ceiling already.
  void reserve(std::uint64_t capacity);
  /// Rewrites the values so that the map can take larger ones, or another kind of number: signed
  /// for unsigned, or `float64` for any. With `value_bits` 0, it takes the fewest that hold all
  /// that the map could hold before. Throws `ArgumentError` if a value would change, or for a
  /// stable map.
  void widen(ValueKind values, unsigned value_bits = 0);

  // What the map is.

  [[nodiscard]] MapKind kind() const;
  /// With the seed, and with the capacity and `value_bits` as they are now, even if it `widens`.
  [[nodiscard]] Options options() const;
  /// The highest capacity that `reserve` accepts.
  [[nodiscard]] std::uint64_t reserve_limit() const;
  /// Whether `value_bits` rises by itself, as in a growing map that was given none.
  [[nodiscard]] bool widens() const;
  [[nodiscard]] bool erases() const;
  [[nodiscard]] bool read_only() const;
  [[nodiscard]] std::uint64_t size() const;
  /// About what share of absent keys `find` takes for present ones, at the map's present size.
  [[nodiscard]] double false_positive_rate() const;
  /// These two leave out the labels.
  [[nodiscard]] std::uint64_t memory_bytes() const;
  [[nodiscard]] Stats stats() const;

  /// The texts of a map of labels, whose values are their numbers. Add a label before you insert
  /// its number.
  [[nodiscard]] const Labels& labels() const;
  [[nodiscard]] Labels& labels();

  /// Up to 65,536 bytes that are saved with the map, for your own use. Lines that start with
  /// "keyless." are reserved: the command and the Python package keep their settings in them. So to
  /// keep those, add your text to what is there.
  [[nodiscard]] std::string_view metadata() const;
  void set_metadata(std::string_view text);

 private:
  struct State;
  explicit AnyMap(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace keyless
