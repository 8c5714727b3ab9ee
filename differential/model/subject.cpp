#include "model/subject.hpp"

#include <keyless/keyless.hpp>

#include "access.hpp"
#include "file/save.hpp"
#include "model/keys.hpp"
#include "model/values.hpp"

namespace keyless::differential {
namespace {

using detail::Access;

template <class MapKey>
using ViewOf = typename detail::ReadableMap<MapKey>::key_view;

template <class MapKey>
MapKey key_for_map(Key key) {
  if constexpr (std::same_as<MapKey, std::string>) {
    return spelling(key);
  } else {
    return key;
  }
}

/// Gives `use` the keys as a span. Strings have two overloads, and the batch's length picks one.
template <class MapKey, class Use>
void with_batch(std::span<const Key> keys, Use use) {
  std::vector<MapKey> own;
  own.reserve(keys.size());
  for (const Key key : keys) own.push_back(key_for_map<MapKey>(key));
  if (keys.size() % 2 == 0) return use(std::span<const MapKey>(own));
  const std::vector<ViewOf<MapKey>> views(own.begin(), own.end());
  use(std::span<const ViewOf<MapKey>>(views));
}

template <class MapKey, class Interface>
class QueriesOn : public Interface {
 public:
  explicit QueriesOn(std::shared_ptr<detail::ReadableMap<MapKey>> map)
      : map_(std::move(map)), value_bits_(map_->options().value_bits) {}

  [[nodiscard]] Value get(Key key) const final {
    return wide() ? find(key).value_or(0) : map_->get(key_for_map<MapKey>(key));
  }

  [[nodiscard]] std::optional<Value> find(Key key) const final {
    if (!wide() && key % 3 != 0) return map_->find(key_for_map<MapKey>(key));
    std::array<std::byte, most_value_bytes> buffer;
    const auto bytes = std::span(buffer).first((value_bits_ + 7) / 8);
    if (!map_->find(key_for_map<MapKey>(key), bytes)) return {};
    return value_of(bytes, value_bits_);
  }

  [[nodiscard]] std::vector<Value> get_batch(std::span<const Key> keys) const final {
    std::vector<Value> values(keys.size(), largest_of(64));
    if (wide()) {
      std::transform(keys.begin(), keys.end(), values.begin(), [&](Key key) { return get(key); });
    } else {
      with_batch<MapKey>(keys, [&](auto batch) { map_->get_batch(batch, values); });
    }
    return values;
  }

  [[nodiscard]] std::uint64_t size() const final { return map_->size(); }
  [[nodiscard]] std::uint64_t memory_bytes() const final { return map_->memory_bytes(); }
  [[nodiscard]] Stats stats() const final { return map_->stats(); }

 protected:
  [[nodiscard]] bool wide() const { return value_bits_ > 64; }

  std::shared_ptr<detail::ReadableMap<MapKey>> map_;
  unsigned value_bits_;
};

template <class MapKey>
class SubjectOn final : public QueriesOn<MapKey, Subject> {
 public:
  using QueriesOn<MapKey, Subject>::QueriesOn;

  Outcome write(const Operation& operation) override {
    try {
      if (operation.call == Call::erase) {
        return outcome_of(
            map<DynamicMap<MapKey>>().erase(key_for_map<MapKey>(operation.keys.at(0))));
      }
      return outcome_of(passes_bytes(operation) ? write_bytes(operation) : write_words(operation));
    } catch (const CapacityError&) {
      return Outcome::full;
    } catch (const ArgumentError&) {
      return Outcome::bad_argument;
    }
  }

  [[nodiscard]] std::span<const std::byte> value_in_place(Key key) const override {
    return map<StableMap<MapKey>>().view(key_for_map<MapKey>(key));
  }

  [[nodiscard]] FileBytes save() const override {
    const auto& inner = Access::engine(map());
    return detail::save_bytes({inner.plan(), inner.seed(), inner.size()},
                              [&](detail::SectionWriter& out) { inner.save(out); });
  }

  void check_invariants() const override { Access::engine(map()).check_invariants(); }
  [[nodiscard]] AnyEngine engine() const override { return &Access::engine(map()); }

 private:
  template <class Map = detail::WritableMap<MapKey>>
  [[nodiscard]] Map& map() const {
    return static_cast<Map&>(*this->map_);
  }

  static Outcome outcome_of(bool done) { return done ? Outcome::done : Outcome::absent; }

  /// A StableMap takes narrow values either way. Bytes would cut off a value that is too wide.
  [[nodiscard]] bool passes_bytes(const Operation& operation) const {
    if (this->wide()) return true;
    if (Access::engine(map()).plan().shape.engine != detail::EngineKind::stable) return false;
    return !operation.keys.empty() && operation.keys[0] % 2 == 1 &&
           all_fit(operation.values, this->value_bits_);
  }

  bool write_words(const Operation& operation) {
    const std::span<const Value> values = operation.values;
    return write_to(map(), operation, values, values.empty() ? 0 : values[0]);
  }

  bool write_bytes(const Operation& operation) {
    const std::vector<std::byte> bytes = value_bytes(operation.values, this->value_bits_);
    const std::span<const std::byte> values = bytes;
    return write_to(map<StableMap<MapKey>>(), operation, values, values);
  }

  template <class Map, class Values, class One>
  static bool write_to(Map& target, const Operation& operation, Values all, One first) {
    if (operation.call == Call::insert_batch) {
      with_batch<MapKey>(operation.keys,
                         [&](auto batch) { target.insert_batch(batch, all, operation.threads); });
      return true;
    }
    const auto key = key_for_map<MapKey>(operation.keys.at(0));
    if (operation.call == Call::update) return target.update(key, first);
    target.insert(key, first);
    return true;
  }
};

template <class Map, class Inner>
std::shared_ptr<detail::ReadableMap<typename Map::key_type>> share(std::unique_ptr<Inner> inner) {
  return std::make_shared<Map>(Access::wrap<Map>(std::move(inner)));
}

template <class MapKey>
std::unique_ptr<Subject> subject_around(std::unique_ptr<detail::Engine<ViewOf<MapKey>>> engine) {
  using Made = SubjectOn<MapKey>;
  switch (engine->plan().shape.engine) {
    case detail::EngineKind::dynamic:
      return std::make_unique<Made>(share<DynamicMap<MapKey>>(std::move(engine)));
    case detail::EngineKind::stable:
      return std::make_unique<Made>(share<StableMap<MapKey>>(std::move(engine)));
    default:
      return std::make_unique<Made>(share<IncrementalMap<MapKey>>(std::move(engine)));
  }
}

/// Calls `make` with a key of the plan's type, and kernels that this CPU has.
template <class Make>
auto for_key_type(const detail::Plan& plan, detail::KernelSet kernels, Make make) {
  if (!cpu_supports(kernels)) kernels = detail::KernelSet::portable;
  if (plan.shape.keys == detail::KeyKind::string) return make(std::string(), kernels);
  return make(std::uint64_t{}, kernels);
}

}  // namespace

std::unique_ptr<Subject> new_subject(const Setup& setup, detail::KernelSet kernels) {
  return for_key_type(setup.plan, kernels, [&]<class K>(const K&, detail::KernelSet set) {
    return subject_around<K>(detail::make_engine<ViewOf<K>>(setup.plan, setup.seed, set));
  });
}

std::unique_ptr<Subject> load_subject(const FileBytes& file, detail::KernelSet kernels) {
  const auto parsed = detail::Container::parse(file);
  return for_key_type(parsed->header().plan, kernels,
                      [&]<class K>(const K&, detail::KernelSet set) {
                        return subject_around<K>(detail::load_engine<ViewOf<K>>(*parsed, set));
                      });
}

std::unique_ptr<Queries> view_subject(const FileBytes& file, detail::KernelSet kernels) {
  const auto parsed = detail::Container::parse(file);
  return for_key_type(parsed->header().plan, kernels,
                      [&]<class K>(const K&, detail::KernelSet set) -> std::unique_ptr<Queries> {
                        return std::make_unique<QueriesOn<K, Queries>>(
                            share<MapView<K>>(detail::view_engine<ViewOf<K>>(parsed, set)));
                      });
}

}  // namespace keyless::differential
