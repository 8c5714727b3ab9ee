// The map under test as an `AnyMap`. Each call passes its keys and values in one of the forms that
// the class takes, and the batch's length picks which.
#include <keyless/keyless.hpp>

#include "model/keys.hpp"
#include "model/subject.hpp"
#include "model/values.hpp"

namespace keyless::differential {
namespace {

class AnySubject final : public Subject {
 public:
  explicit AnySubject(const FileBytes& file)
      : map_(AnyMap::from_bytes(std::as_bytes(std::span(file)))) {}

  [[nodiscard]] Value get(Key key) const override {
    if (wide()) return find(key).value_or(0);
    one_value_[0] = largest_of(64);
    with_keys({&key, 1}, [&](Keys passed) { map_.get(passed, one_value_); });
    return one_value_[0];
  }

  [[nodiscard]] std::optional<Value> find(Key key) const override {
    if (wide()) return find_batch({&key, 1})[0];
    one_value_[0] = largest_of(64);
    one_found_[0] = 2;
    std::size_t count = 0;
    with_keys({&key, 1}, [&](Keys passed) { count = map_.find(passed, one_value_, one_found_); });
    expect(count == one_found_[0], "a batch miscounts the keys that it has found");
    return finding_of(one_found_[0], one_value_[0]);
  }

  [[nodiscard]] std::vector<Value> get_batch(std::span<const Key> keys) const override {
    if (wide()) return values_or_zeros(find_batch(keys));
    std::vector<Value> values(keys.size(), largest_of(64));
    with_keys(keys, [&](Keys passed) { map_.get(passed, values); });
    return values;
  }

  [[nodiscard]] Findings find_batch(std::span<const Key> keys) const override {
    return found_by(keys.size(), map_.options().value_bits,
                    [&](auto out, std::span<std::uint8_t> found) {
                      std::size_t count = 0;
                      with_keys(keys, [&](Keys passed) { count = map_.find(passed, out, found); });
                      return count;
                    });
  }

  [[nodiscard]] std::uint64_t size() const override { return map_.size(); }
  [[nodiscard]] std::uint64_t memory_bytes() const override { return map_.memory_bytes(); }
  [[nodiscard]] Stats stats() const override { return map_.stats(); }

  [[nodiscard]] std::optional<std::span<const std::byte>> value_in_place(Key) const override {
    return {};
  }

  [[nodiscard]] FileBytes save() const override { return saved_bytes(map_); }

  void check_invariants() const override { static_cast<void>(engine()); }

  /// An `AnyMap` does not show its engine, so this is that of a loaded copy.
  [[nodiscard]] AnyEngine engine() const override {
    if (!copy_) copy_ = load_subject(save(), detail::KernelSet::portable);
    return copy_->engine();
  }

 private:
  [[nodiscard]] bool wide() const { return map_.options().value_bits > 64; }

  template <class Use>
  void with_keys(std::span<const Key> keys, Use use) const {
    if (map_.kind().keys == KeyKind::integer) return keys.size() == 1 ? use(keys[0]) : use(keys);
    if (keys.size() == 1) return use(spelling(keys[0]));
    std::vector<std::string> strings;
    std::string text = "before";
    std::vector<std::int32_t> offsets{static_cast<std::int32_t>(text.size())};
    for (const Key key : keys) {
      text += strings.emplace_back(spelling(key));
      offsets.push_back(static_cast<std::int32_t>(text.size()));
    }
    return keys.size() % 2 == 0 ? use({text, offsets}) : use(strings);
  }

  template <class Use>
  void with_pairs(const Operation& operation, Use use) const {
    const std::vector<Value>& values = operation.values;
    with_keys(operation.keys, [&](Keys keys) {
      if (wide()) return use(keys, value_bytes(values, map_.options().value_bits));
      if (!all_fit(values, 15)) return use(keys, values);
      if (values.size() % 3 == 0)
        return use(keys, std::vector<double>(values.begin(), values.end()));
      return use(keys, std::vector<std::int16_t>(values.begin(), values.end()));
    });
  }

  std::size_t perform(const Operation& operation, std::span<std::uint8_t> found) override {
    copy_.reset();
    std::size_t count = 0;
    switch (operation.call) {
      case Call::insert:
      case Call::insert_batch:
        with_pairs(operation,
                   [&](Keys keys, Values values) { map_.insert(keys, values, operation.threads); });
        return operation.keys.size();
      case Call::update:
      case Call::update_batch:
        with_pairs(operation,
                   [&](Keys keys, Values values) { count = map_.update(keys, values, found); });
        return count;
      case Call::erase:
      case Call::erase_batch:
        with_keys(operation.keys, [&](Keys keys) { count = map_.erase(keys, found); });
        return count;
      case Call::reserve:
        map_.reserve(operation.keys.at(0));
        return 0;
      case Call::widen:
        map_.widen(map_.kind().values, static_cast<unsigned>(operation.keys.at(0)));
        return 0;
      default:
        map_.shrink(shrink_options(operation, map_.options().check_bits));
        return 0;
    }
  }

  AnyMap map_;
  mutable std::unique_ptr<Subject> copy_;  // until the next write
  // For the answer to one key. They are on the heap, where ASan guards their ends.
  mutable std::vector<Value> one_value_ = {0};
  mutable std::vector<std::uint8_t> one_found_ = {0};
};

}  // namespace

FileBytes saved_bytes(const AnyMap& map) {
  const std::vector<std::byte> bytes = map.to_bytes();
  const auto* const first = reinterpret_cast<const std::uint8_t*>(bytes.data());
  return {first, first + bytes.size()};
}

std::unique_ptr<Subject> any_subject(const FileBytes& file) {
  return std::make_unique<AnySubject>(file);
}

}  // namespace keyless::differential
