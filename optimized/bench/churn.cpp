// A full DynamicMap and a Boost map, taking turns to replace all their keys, one pair at a time.
#include <boost/unordered/unordered_flat_map.hpp>
#include <numeric>

#include <keyless/keyless.hpp>

#include "cases.hpp"
#include "meters.hpp"
#include "scratch_file.hpp"

namespace keyless::bench {
namespace {

constexpr std::uint64_t generations = 10;

std::uint32_t churn_value(std::uint64_t key) { return static_cast<std::uint32_t>(key >> 17); }

/// Generation g has the keys of indices g * count and up. They leave in another order than they
/// came. `replace(old_key, new_key)` says whether the old key was there. Returns the time a pair.
template <class Replace>
double time_generation(std::uint64_t generation, std::uint64_t count, const Replace& replace) {
  std::uint64_t stride = detail::random_word(4, generation) % count;
  while (std::gcd(stride, count) != 1) ++stride;
  std::uint64_t missing = 0;
  const double time = nanoseconds_of([&] {
    for (std::uint64_t i = 0, place = 0; i < count; ++i) {
      const std::uint64_t index = generation * count + place;
      missing += !replace(random_key(index - count), random_key(index));
      place += stride;
      place -= place >= count ? count : 0;
    }
  });
  require_no_wrong_answers(missing);
  return per_key(time, count);
}

void check_generation(const DynamicMap<std::uint64_t>& map, std::uint64_t generation) {
  std::uint64_t wrong = map.size() != map.capacity();
  for (std::uint64_t i = 0; i < map.capacity(); ++i) {
    const std::uint64_t key = random_key(generation * map.capacity() + i);
    wrong += map.get(key) != churn_value(key);
  }
  require_no_wrong_answers(wrong);
}

}  // namespace

Figures measure_churn(std::uint64_t count) {
  DynamicMap<std::uint64_t> map({.capacity = count, .value_bits = peer_value_bits, .seed = 1});
  boost::unordered_flat_map<std::uint64_t, std::uint32_t> peer;
  peer.reserve(count);
  for (std::uint64_t i = 0; i < count; ++i) {
    const std::uint64_t key = random_key(i);
    map.insert(key, churn_value(key));
    peer[key] = churn_value(key);
  }

  Figures figures = {{"generations", generations}};
  for (std::uint64_t generation = 1; generation <= generations; ++generation) {
    const std::string suffix = "_" + std::to_string(generation);
    figures["boost_ns" + suffix] = time_generation(generation, count, [&](auto old, auto key) {
      const bool found = peer.erase(old) == 1;
      peer[key] = churn_value(key);
      return found;
    });
    figures["pair_ns" + suffix] = time_generation(generation, count, [&](auto old, auto key) {
      const bool found = map.erase(old);
      map.insert(key, churn_value(key));
      return found;
    });
    figures["owned_bits" + suffix] = bits_above_values(map.memory_bytes(), count, peer_value_bits);
    if (generation == generations / 2) {
      const ScratchFile file;
      map.save(file.path());
      map = DynamicMap<std::uint64_t>::load(file.path());
    }
    check_generation(map, generation);
  }
  return figures;
}

}  // namespace keyless::bench
