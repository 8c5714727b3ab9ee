#include "model/subject.hpp"

#include <keyless/keyless.hpp>

#include "access.hpp"
#include "file/save.hpp"
#include "model/keys.hpp"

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
  explicit QueriesOn(std::shared_ptr<detail::ReadableMap<MapKey>> map) : map_(std::move(map)) {}

  [[nodiscard]] Value get(Key key) const final { return map_->get(key_for_map<MapKey>(key)); }

  [[nodiscard]] std::optional<Value> find(Key key) const final {
    return map_->find(key_for_map<MapKey>(key));
  }

  [[nodiscard]] std::vector<Value> get_batch(std::span<const Key> keys) const final {
    std::vector<Value> values(keys.size(), largest_of(64));
    with_batch<MapKey>(keys, [&](auto batch) { map_->get_batch(batch, values); });
    return values;
  }

  [[nodiscard]] std::uint64_t size() const final { return map_->size(); }
  [[nodiscard]] std::uint64_t memory_bytes() const final { return map_->memory_bytes(); }
  [[nodiscard]] Stats stats() const final { return map_->stats(); }

 protected:
  std::shared_ptr<detail::ReadableMap<MapKey>> map_;
};

template <class MapKey>
class SubjectOn final : public QueriesOn<MapKey, Subject> {
 public:
  using QueriesOn<MapKey, Subject>::QueriesOn;

  Outcome write(const Operation& operation) override {
    try {
      return call(operation) ? Outcome::done : Outcome::absent;
    } catch (const CapacityError&) {
      return Outcome::full;
    } catch (const ArgumentError&) {
      return Outcome::bad_argument;
    }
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

  bool call(const Operation& operation) {
    if (operation.call == Call::insert_batch) {
      with_batch<MapKey>(operation.keys, [&](auto batch) {
        map().insert_batch(batch, operation.values, operation.threads);
      });
      return true;
    }
    const auto key = key_for_map<MapKey>(operation.keys.at(0));
    if (operation.call == Call::erase) return map<DynamicMap<MapKey>>().erase(key);
    if (operation.call == Call::update) return map().update(key, operation.values.at(0));
    map().insert(key, operation.values.at(0));
    return true;
  }
};

template <class Map, class Inner>
std::shared_ptr<detail::ReadableMap<typename Map::key_type>> share(std::unique_ptr<Inner> inner) {
  return std::make_shared<Map>(Access::wrap<Map>(std::move(inner)));
}

template <class MapKey>
std::unique_ptr<Subject> subject_around(std::unique_ptr<detail::Engine<ViewOf<MapKey>>> engine) {
  const bool dynamic = engine->plan().shape.engine == detail::EngineKind::dynamic;
  return std::make_unique<SubjectOn<MapKey>>(
      dynamic ? share<DynamicMap<MapKey>>(std::move(engine))
              : share<IncrementalMap<MapKey>>(std::move(engine)));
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
