// The operation model. A script is a map's set-up and the calls that are made on it. The property
// tests, the fuzzers and keyless-diff all run scripts, and differ only in where these come from.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "bits/kernel_set.hpp"
#include "plan/plan.hpp"

namespace keyless::differential {

/// For a map of strings, a number stands for its `spelling`: see keys.hpp.
using Key = std::uint64_t;
/// For values over 64 bits, a number stands for its `value_bytes`: see values.hpp.
using Value = std::uint64_t;

struct Setup {
  detail::Plan plan;
  std::uint64_t seed = 0;
  /// The map starts on these kernels, where the CPU has them, and its twin on the others.
  detail::KernelSet kernels = detail::KernelSet::portable;
  /// The keys are distinct and do not depend on the seed, so the plan's budget must hold.
  bool within_budget = false;

  friend bool operator==(const Setup&, const Setup&) = default;
};

enum class Call {
  insert,
  update,
  erase,
  query,  // `get` and `find`
  insert_batch,
  get_batch,
  reload,  // save, and go on with the loaded map on the other kernel set
  view,    // save, and query a `MapView` for the given keys and all that are present
  stats,   // and `memory_bytes`
};

struct Operation {
  Call call = Call::query;
  std::vector<Key> keys = {};
  std::vector<Value> values = {};  // one for each key, if the call writes values
  unsigned threads = 1;
  /// Nothing looks at the map after this write, so the next call finds any work that it put off.
  bool unwatched = false;

  friend bool operator==(const Operation&, const Operation&) = default;
};

struct Script {
  Setup setup;
  std::vector<Operation> operations = {};

  friend bool operator==(const Script&, const Script&) = default;
};

constexpr bool takes_values(Call call) {
  return call == Call::insert || call == Call::update || call == Call::insert_batch;
}

constexpr bool writes(Call call) { return takes_values(call) || call == Call::erase; }

constexpr bool takes_no_key(Call call) { return call == Call::reload || call == Call::stats; }

constexpr bool takes_many_keys(Call call) {
  return call == Call::insert_batch || call == Call::get_batch || call == Call::view;
}

/// The largest number of `bits` bits that a word holds.
constexpr std::uint64_t largest_of(unsigned bits) {
  return bits >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << bits) - 1;
}

// The text of a replay file, as docs/verification.md describes it.

std::ostream& operator<<(std::ostream& out, const Setup& setup);
std::ostream& operator<<(std::ostream& out, const Operation& operation);
std::ostream& operator<<(std::ostream& out, const Script& script);

/// Throws `std::invalid_argument`, with the line and the cause.
Script read_script(std::istream& in);

/// Decimal digits, and nothing else. Throws `std::invalid_argument`, naming `what`.
std::uint64_t parse_number(std::string_view what, std::string_view text,
                           std::uint64_t most = largest_of(64));

}  // namespace keyless::differential
