// The tables that keyless is compared with. Each is built from a workload, and has `get`.
#include <BooPHF.h>
#include <absl/container/flat_hash_map.h>
#include <cmph.h>
#include <sys/mman.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <optional>
#include <sparsehash/sparse_hash_map>
#include <unordered_map>

#include "measure.hpp"

namespace keyless::bench {
namespace {

using Value = std::uint32_t;
static_assert(sizeof(Value) * 8 == peer_value_bits);

/// Asks for transparent huge pages, as the keyless maps do.
template <class T>
struct HugePageAllocator {
  using value_type = T;

  HugePageAllocator() = default;
  template <class Other>
  HugePageAllocator(const HugePageAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    T* block = std::allocator<T>().allocate(count);
    constexpr std::size_t huge_page = std::size_t{2} << 20;
    void* start = block;
    std::size_t bytes = count * sizeof(T);
    if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
      madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
    }
    return block;
  }

  void deallocate(T* block, std::size_t count) { std::allocator<T>().deallocate(block, count); }

  friend bool operator==(const HugePageAllocator&, const HugePageAllocator&) { return true; }
};

/// A hash map that is filled a key at a time.
template <class Map, bool reserved = true>
class HashMap {
 public:
  using Key = typename Map::key_type;

  explicit HashMap(const Workload<Key>& workload) {
    if constexpr (requires { map_.reserve(0); }) {
      if (reserved) map_.reserve(workload.keys.size());
    } else {
      map_.resize(workload.keys.size());
    }
    for (std::size_t i = 0; i < workload.keys.size(); ++i) {
      map_[workload.keys[i]] = static_cast<Value>(workload.values[i]);
    }
  }

  [[nodiscard]] std::uint64_t get(const Key& key) const {
    const auto entry = map_.find(key);
    return entry == map_.end() ? ~std::uint64_t{0} : entry->second;
  }

 private:
  Map map_;
};

class BBHash {
 public:
  explicit BBHash(const std::vector<std::uint64_t>& words)
      : function_(words.size(), words, /*num_thread=*/1, /*gamma=*/2.0, /*writeEach=*/false,
                  /*progress=*/false) {}

  std::uint64_t operator()(std::uint64_t word) const { return function_.lookup(word); }

 private:
  mutable boomphf::mphf<std::uint64_t, boomphf::SingleHashFunctor<std::uint64_t>> function_;
};

/// CMPH's BDZ algorithm.
class Cmph {
 public:
  explicit Cmph(const std::vector<std::uint64_t>& words) {
    constexpr cmph_uint32 width = sizeof(std::uint64_t);
    cmph_io_adapter_t* source =
        cmph_io_struct_vector_adapter(const_cast<std::uint64_t*>(words.data()), width, 0, width,
                                      static_cast<cmph_uint32>(words.size()));
    cmph_config_t* config = cmph_config_new(source);
    cmph_config_set_algo(config, CMPH_BDZ);
    function_.reset(cmph_new(config));
    cmph_config_destroy(config);
    cmph_io_struct_vector_adapter_destroy(source);
    if (!function_) throw std::runtime_error("CMPH found no perfect hash function");
  }

  std::uint64_t operator()(std::uint64_t word) const {
    return cmph_search(function_.get(), reinterpret_cast<const char*>(&word), sizeof word);
  }

 private:
  std::unique_ptr<cmph_t, decltype(&cmph_destroy)> function_{nullptr, cmph_destroy};
};

const std::vector<std::uint64_t>& words_of(const std::vector<std::uint64_t>& keys) { return keys; }

std::vector<std::uint64_t> words_of(const std::vector<std::string>& keys) {
  std::vector<std::uint64_t> words;
  words.reserve(keys.size());
  for (const std::string& key : keys) words.push_back(word_of(key));
  return words;
}

/// A minimal perfect hash function of all the keys, and an array of values in its order.
template <class Function, class Key>
class PerfectHashArray {
 public:
  explicit PerfectHashArray(const Workload<Key>& workload)
      : function_(words_of(workload.keys)), values_(workload.keys.size()) {
    for (std::size_t i = 0; i < values_.size(); ++i) {
      values_[function_(word_of(workload.keys[i]))] = static_cast<Value>(workload.values[i]);
    }
  }

  [[nodiscard]] std::uint64_t get(const Key& key) const { return values_[function_(word_of(key))]; }

 private:
  Function function_;
  std::vector<Value> values_;
};

/// The floor: one random access. It is no map, and is right only because of how values are chosen.
template <class Key>
class BareArray {
 public:
  explicit BareArray(const Workload<Key>& workload) : values_(workload.keys.size()) {
    for (std::size_t i = 0; i < values_.size(); ++i) {
      values_[cell_of(workload.keys[i], values_.size())] = static_cast<Value>(workload.values[i]);
    }
  }

  [[nodiscard]] std::uint64_t get(const Key& key) const {
    return values_[cell_of(key, values_.size())];
  }

 private:
  std::vector<Value, HugePageAllocator<Value>> values_;
};

template <class Table, class Key>
Figures measure_peer(const Workload<Key>& workload) {
  const MemoryMeter meter;
  std::optional<Table> table;
  const double build_time = nanoseconds_of([&] { table.emplace(workload); });
  Figures figures = space_figures(workload, meter.heap_bytes(), meter);
  figures["insert_ns"] = per_key(build_time, workload.keys.size());
  add_get_figures(figures, *table, workload);
  return figures;
}

template <class Table, class Key>
Case peer_case(const std::string& name, WorkloadSource<Key>& source) {
  return {name, [&source] { return measure_peer<Table>(source.get(peer_value_bits)); }};
}

}  // namespace

template <class Key>
void add_peer_cases(Cases& cases, WorkloadSource<Key>& source) {
  using Boost = HashMap<boost::unordered_flat_map<Key, Value>>;
  using GrowingBoost = HashMap<boost::unordered_flat_map<Key, Value>, /*reserved=*/false>;
  using HugeBoost =
      HashMap<boost::unordered_flat_map<Key, Value, boost::hash<Key>, std::equal_to<>,
                                        HugePageAllocator<std::pair<const Key, Value>>>>;
  using Sparse = HashMap<google::sparse_hash_map<Key, Value, absl::Hash<Key>>>;
  cases.insert(
      cases.end(),
      {peer_case<GrowingBoost>("growth-time/boost", source),
       peer_case<Boost>("peers/boost", source), peer_case<HugeBoost>("peers/boost-huge", source),
       peer_case<HashMap<absl::flat_hash_map<Key, Value>>>("peers/absl", source),
       peer_case<Sparse>("peers/sparse", source),
       peer_case<HashMap<std::unordered_map<Key, Value>>>("peers/std", source),
       peer_case<PerfectHashArray<BBHash, Key>>("peers/bbhash", source),
       peer_case<PerfectHashArray<Cmph, Key>>("peers/cmph", source),
       peer_case<BareArray<Key>>("peers/array", source)});
}

template void add_peer_cases(Cases&, WorkloadSource<std::uint64_t>&);
template void add_peer_cases(Cases&, WorkloadSource<std::string>&);

}  // namespace keyless::bench
