// The keyless maps on a workload.
#include <keyless/keyless.hpp>

#include "access.hpp"
#include "catalog.hpp"
#include "file/checksum.hpp"
#include "file/save.hpp"
#include "measure.hpp"

namespace keyless::bench {
namespace {

using detail::Access;

/// Which map to build.
struct Subject {
  EngineKind engine = EngineKind::incremental;
  unsigned value_bits = peer_value_bits;
  unsigned check_bits = 0;
  bool one_round = false;
  detail::KernelSet kernels = detail::best_kernel_set();
};

/// All typed maps take their inserts and queries from this base, so one type times them all.
template <class Key>
class TimedMap : public detail::WritableMap<Key> {
 public:
  using View = typename detail::WritableMap<Key>::key_view;

  TimedMap(const Subject& subject, const Workload<Key>& workload)
      : detail::WritableMap<Key>(
            detail::make_engine<View>(plan_of(subject, workload), /*seed=*/1, subject.kernels)) {}

 private:
  static detail::Plan plan_of(const Subject& subject, const Workload<Key>& workload) {
    const std::uint64_t capacity = subject.engine == EngineKind::growing ? 0 : workload.keys.size();
    const detail::Shape shape{subject.engine,     detail::kind_of<View>, capacity,
                              subject.value_bits, workload.key_bits,     subject.check_bits};
    return subject.one_round ? detail::make_one_round_plan(shape) : detail::make_plan(shape);
  }
};

template <class Key>
void check_every_key(const TimedMap<Key>& map, const Workload<Key>& workload) {
  require_no_wrong_answers(count_wrong_in_batches(map, std::span(workload.keys), workload.values));
}

/// Fills a map a key at a time, and notes its time and the peak of its memory.
template <class Key>
Figures fill_singly(std::optional<TimedMap<Key>>& map, const Subject& subject,
                    const Workload<Key>& workload) {
  constexpr std::size_t keys_between_samples = 1 << 14;
  const std::size_t count = workload.keys.size();
  const MemoryMeter meter;
  std::uint64_t peak = 0;
  const double time = nanoseconds_of([&] {
    map.emplace(subject, workload);
    for (std::size_t first = 0; first < count; first += keys_between_samples) {
      const std::size_t last = std::min(count, first + keys_between_samples);
      for (std::size_t i = first; i < last; ++i) map->insert(workload.keys[i], workload.values[i]);
      peak = std::max(peak, map->memory_bytes());  // also finishes any queued inserts
    }
  });
  Figures figures = space_figures(workload, peak, meter);
  figures["insert_ns"] = per_key(time, count);
  check_every_key(*map, workload);
  return figures;
}

/// Fills a map with one batch, and returns the time a key.
template <class Key>
double fill_with_batch(std::optional<TimedMap<Key>>& map, const Subject& subject,
                       const Workload<Key>& workload, unsigned threads) {
  map.reset();
  const double time = nanoseconds_of([&] {
    map.emplace(subject, workload);
    map->insert_batch(std::span(workload.keys), workload.values, threads);
  });
  check_every_key(*map, workload);
  return per_key(time, workload.keys.size());
}

template <class Key>
Figures measure_space(const Subject& subject, const Workload<Key>& workload) {
  std::optional<TimedMap<Key>> map;
  return fill_singly(map, subject, workload);
}

template <class Key>
Figures measure_all(const Subject& subject, const Workload<Key>& workload) {
  std::optional<TimedMap<Key>> map;
  Figures figures = fill_singly(map, subject, workload);
  add_get_figures(figures, *map, workload);
  figures["get_batch_ns"] = time_queries([&](std::size_t first, std::size_t last) {
    return count_wrong_in_batches(*map, std::span(workload.queries).subspan(first, last - first),
                                  std::span(workload.answers).subspan(first));
  });
  figures["insert_batch_ns"] = fill_with_batch(map, subject, workload, 1);
  return figures;
}

template <class Key>
std::uint64_t checksum_of_file(const TimedMap<Key>& map) {
  const auto& engine = Access::engine(map);
  return detail::checksum_of(detail::save_bytes({engine.plan(), engine.seed(), engine.size()},
                                                [&](auto& out) { engine.save(out); }));
}

template <class Key>
Figures measure_threads(const Subject& subject, const Workload<Key>& workload) {
  std::optional<TimedMap<Key>> map;
  const double one = fill_with_batch(map, subject, workload, 1);
  const std::uint64_t checksum = checksum_of_file(*map);
  const double two = fill_with_batch(map, subject, workload, 2);
  if (checksum_of_file(*map) != checksum) throw std::runtime_error("threads changed the bytes");
  return {{"one_thread_ns", one}, {"two_threads_ns", two}, {"speed_up", one / two}};
}

}  // namespace

template <class Key>
void add_map_cases(Cases& cases, WorkloadSource<Key>& source) {
  const auto add = [&](const std::string& name, auto measure, const Subject& subject) {
    cases.push_back(
        {name, [=, &source] { return measure(subject, source.get(subject.value_bits)); }});
  };
  const std::map<std::string, EngineKind> engines = {{"incremental", EngineKind::incremental},
                                                     {"stable", EngineKind::stable},
                                                     {"dynamic", EngineKind::dynamic}};

  add("growth-time/growing", measure_all<Key>, {EngineKind::growing});
  add("growth-time/dynamic", measure_all<Key>, {EngineKind::dynamic});
  for (const auto& [name, engine] : engines) add("peers/" + name, measure_all<Key>, {engine});

  for (const unsigned v : {1, 2, 4, 8, 16, 32, 64}) {
    const std::string width = "/" + std::to_string(v);
    for (const auto& [name, engine] : engines) {
      add(std::string("space/").append(name).append(width), measure_space<Key>, {engine, v});
    }
    add("space/one-round" + width, measure_space<Key>, {.value_bits = v, .one_round = true});
  }
  for (const unsigned c : {8, 16}) {
    add("space/check-bits/" + std::to_string(c), measure_space<Key>, {.check_bits = c});
  }

  for (const unsigned v : {13, 16, 27, 32}) {
    add("variants/" + std::to_string(v), measure_all<Key>, {.value_bits = v});
  }
  add("variants/portable", measure_all<Key>, {.kernels = detail::KernelSet::portable});
  add("variants/one-round", measure_all<Key>, {.one_round = true});
  add("threads/incremental", measure_threads<Key>, {});
}

template void add_map_cases(Cases&, WorkloadSource<std::uint64_t>&);
template void add_map_cases(Cases&, WorkloadSource<std::string>&);

}  // namespace keyless::bench
