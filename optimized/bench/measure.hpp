// The loops that time a table, the same for keyless and for its peers. Each checks every answer.
#pragma once

#include <span>

#include "cases.hpp"
#include "meters.hpp"

namespace keyless::bench {

/// The median time of a query. `pass(first, last)` asks those queries and counts wrong answers.
template <class Pass>
double time_queries(const Pass& pass) {
  std::vector<float> times;
  for (std::size_t i = 0; i < query_passes; ++i) {
    std::uint64_t wrong = 0;
    const double time =
        nanoseconds_of([&] { wrong = pass(i * queries_per_pass, (i + 1) * queries_per_pass); });
    require_no_wrong_answers(wrong);
    if (i > 0) times.push_back(static_cast<float>(time));
  }
  return per_key(quantile(times, 0.5), queries_per_pass);
}

/// Throughput: the CPU may overlap as many queries as it can.
template <class Table, class Key>
double time_independent_gets(const Table& table, const Workload<Key>& workload) {
  const Key* queries = workload.queries.data();
  const std::uint64_t* answers = workload.answers.data();
  return time_queries([&table, queries, answers](std::size_t first, std::size_t last) {
    std::uint64_t wrong = 0;
    for (std::size_t i = first; i < last; ++i) wrong += table.get(queries[i]) != answers[i];
    return wrong;
  });
}

/// Latency: the address of each key is computed from the answer before it.
template <class Table, class Key>
double time_dependent_gets(const Table& table, const Workload<Key>& workload) {
  const Key* queries = workload.queries.data();
  const std::uint64_t* answers = workload.answers.data();
  return time_queries([&table, queries, answers](std::size_t first, std::size_t last) {
    std::uint64_t wrong = 0;
    std::uint64_t error = 0;
    for (std::size_t i = first; i < last; ++i) {
      error = table.get(queries[i + (error & 1)]) ^ answers[i];
      wrong += error != 0;
    }
    return wrong;
  });
}

/// Asks for `keys` through `get_batch`, in batches whose answers stay in the cache.
template <class Map, class Key>
std::uint64_t count_wrong_in_batches(const Map& map, std::span<const Key> keys,
                                     std::span<const std::uint64_t> answers) {
  std::vector<std::uint64_t> out(4096);
  std::uint64_t wrong = 0;
  for (std::size_t first = 0; first < keys.size(); first += out.size()) {
    const std::size_t count = std::min(out.size(), keys.size() - first);
    map.get_batch(keys.subspan(first, count), std::span(out).first(count));
    for (std::size_t i = 0; i < count; ++i) wrong += out[i] != answers[first + i];
  }
  return wrong;
}

template <class Key>
Figures space_figures(const Workload<Key>& workload, std::uint64_t owned_bytes,
                      const MemoryMeter& meter) {
  const std::uint64_t count = workload.keys.size();
  return {{"keys", count},
          {"owned_bits", bits_above_values(owned_bytes, count, workload.value_bits)},
          {"resident_bits",
           bits_above_values(meter.peak_resident_bytes(), count, workload.value_bits)}};
}

template <class Table, class Key>
void add_get_figures(Figures& figures, const Table& table, const Workload<Key>& workload) {
  figures["get_loop_ns"] = time_independent_gets(table, workload);
  figures["get_chain_ns"] = time_dependent_gets(table, workload);
}

}  // namespace keyless::bench
