#include "model/generator.hpp"

#include <algorithm>

#include "model/setups.hpp"

namespace keyless::differential {
namespace {

/// By `Call`.
constexpr std::array<unsigned, 9> call_weights{64, 16, 48, 24, 3, 3, 8, 8, 4};
constexpr std::uint64_t longest_batch = 40'000;
constexpr unsigned slot_depth = 6;  // and 5 in a StableMap, which the range around it covers

Source draw_source(unsigned sources, Choices& choices) {
  if (sources == 0) return Source::random;
  for (auto skip = choices.below(std::popcount(sources)); skip > 0; --skip) sources &= sources - 1;
  return static_cast<Source>(std::countr_zero(sources));
}

}  // namespace

Mix Mix::draw(Choices& choices) {
  Mix mix;
  mix.calls = choices.between(0, bit_of(call_weights.size()) - 1);
  if (!choices.one_in(4)) mix.calls |= bit_of(Call::insert);
  mix.sources = choices.one_in(2) ? bit_of(choices.below(static_cast<unsigned>(Source::end)))
                                  : choices.between(0, bit_of(Source::end) - 1);
  mix.wild = choices.one_in(8);
  mix.unwatched = choices.one_in(3);
  if (mix.unwatched && choices.one_in(2))
    mix.calls &= bit_of(Call::insert) | bit_of(choices.below(call_weights.size()));
  return mix;
}

Generator::Generator(const Setup& setup) : setup_(setup), keys_(setup) {}

Operation Generator::propose(Mix mix, Choices& choices) const {
  if (setup_.within_budget) {
    mix.sources &= bit_of(Source::stride);
    mix.wild = false;
  }
  Operation operation{draw_call(mix, choices)};
  for (auto length = draw_length(operation.call, mix, choices); length > 0; --length) {
    operation.keys.push_back(draw_key(operation.call, mix, choices));
  }
  if (setup_.within_budget) drop_repeats(operation);
  if (takes_values(operation.call)) {
    operation.values.resize(operation.keys.size());
    for (Value& value : operation.values) value = draw_value(choices);
  }
  if (operation.call == Call::insert_batch && setup_.plan.segments > 1 && choices.one_in(3)) {
    operation.threads = choices.between(2, 4);
  }
  operation.unwatched = mix.unwatched && writes(operation.call);
  if (mix.wild && choices.one_in(8)) spoil(operation, choices);
  return operation;
}

Call Generator::draw_call(Mix mix, Choices& choices) const {
  unsigned calls = mix.calls;
  if (setup_.plan.shape.engine != detail::EngineKind::dynamic) calls &= ~bit_of(Call::erase);
  if (present_.empty() && !mix.wild) calls &= ~(bit_of(Call::update) | bit_of(Call::erase));
  if (room() == 0 && !choices.one_in(8)) calls &= ~bit_of(Call::insert);
  // These take time in proportion to the map.
  constexpr unsigned costly = bit_of(Call::reload) | bit_of(Call::view) | bit_of(Call::stats);
  if (!choices.one_in(1 + most_slots_ / 8)) calls &= ~costly;

  Call chosen = Call::query;
  unsigned total = 2;  // so that a mix of costly calls alone is mostly queries
  for (unsigned call = 0; call < call_weights.size(); ++call) {
    if ((calls & bit_of(call)) == 0) continue;
    total += call_weights[call];
    if (choices.below(total) < call_weights[call]) chosen = static_cast<Call>(call);
  }
  return chosen;
}

std::uint64_t Generator::draw_length(Call call, Mix mix, Choices& choices) const {
  if (!takes_many_keys(call)) return takes_no_key(call) ? 0 : 1;
  // Pipelines work in pieces of about 100 keys, and strings are converted in pieces of 2^14.
  const bool long_one = choices.one_in(1 + most_slots_ / 16);
  const std::uint64_t most = long_one ? 2 * most_slots_ + 250 : 16;
  if (call != Call::insert_batch) return choices.magnitude(most);
  const std::uint64_t limit = std::min(room(), longest_batch);
  if (mix.wild && limit <= most && choices.one_in(2)) return limit + 1;
  if (long_one && limit == room() && choices.one_in(16)) return limit;
  return choices.magnitude(std::min(most, limit));
}

Key Generator::draw_key(Call call, Mix mix, Choices& choices) const {
  if (call == Call::insert || call == Call::insert_batch) return new_key(mix, choices);
  const bool may_be_absent = mix.wild || (call != Call::update && call != Call::erase);
  return may_be_absent && choices.one_in(2) ? new_key(mix, choices) : present_key(choices);
}

Key Generator::new_key(Mix mix, Choices& choices) const {
  switch (draw_source(mix.sources, choices)) {
    case Source::stride:
      return (latest_ + choices.among<Key>({1, 1, 1, 256, Key{1} << 32})) & keys_.largest();
    case Source::repeat:
      return present_key(choices);
    case Source::erased:
      return choices.one_in(4) ? erased_ : choices.up_to(keys_.largest());
    case Source::segment: {
      const std::uint32_t segment = keys_.locate(first_).segment;
      Key key = choices.up_to(keys_.largest());
      while (keys_.locate(key).segment != segment) key = choices.up_to(keys_.largest());
      return key;
    }
    case Source::crowd:
      return keys_.neighbour(first_, std::countl_zero(choices.word() | 1), choices);
    case Source::threshold: {
      const auto& rounds = setup_.plan.rounds;
      const unsigned bits = slot_depth + rounds[choices.below(rounds.size())].fingerprint_bits;
      const unsigned shared = choices.between(bits - 2, bits + 1);
      return keys_.neighbour(present_key(choices), shared, choices);
    }
    case Source::deep: {
      const Key other = present_key(choices);
      if (choices.one_in(8)) return keys_.adjacent(other);
      return keys_.neighbour(other, choices.between(0, keys_.depth() - 1), choices);
    }
    case Source::edge: {
      const std::uint64_t near_end = choices.magnitude(largest_of(60));
      const std::uint64_t edge = choices.one_in(2) ? near_end : ~near_end;
      if (choices.one_in(4)) return edge & keys_.largest();
      detail::Location place = keys_.locate(present_key(choices));
      place.bucket = choices.among({place.bucket, 0U, setup_.plan.buckets - 1});
      place.remainder = edge;
      return keys_.key_at(place);
    }
    default:
      return choices.up_to(keys_.largest());
  }
}

Key Generator::present_key(Choices& choices) const {
  if (present_.empty()) return choices.up_to(keys_.largest());
  const std::uint64_t oldest = present_.size() - 1;
  return present_[oldest - (choices.one_in(4) ? choices.magnitude(oldest) : choices.up_to(oldest))];
}

Value Generator::draw_value(Choices& choices) const {
  const Value largest = largest_of(setup_.plan.shape.value_bits);
  return choices.one_in(4) ? choices.among({Value{0}, largest}) : choices.up_to(largest);
}

/// Makes one argument a bit too wide, if it is not a whole word, or asks for no threads.
void Generator::spoil(Operation& operation, Choices& choices) const {
  if (operation.call == Call::insert_batch && choices.one_in(4)) operation.threads = 0;
  const bool value = takes_values(operation.call) && choices.one_in(2);
  auto& numbers = value ? operation.values : operation.keys;
  const unsigned bits = value ? setup_.plan.shape.value_bits : setup_.plan.shape.key_bits;
  if (numbers.empty() || bits >= 64) return;
  const unsigned bit = choices.one_in(2) ? bits : choices.between(bits, 63);
  numbers[choices.below(numbers.size())] |= std::uint64_t{1} << bit;
}

/// The budget is for distinct keys.
void Generator::drop_repeats(Operation& operation) const {
  if (operation.call == Call::insert && is_present_.contains(operation.keys[0])) {
    operation.call = Call::update;
  }
  if (operation.call != Call::insert_batch) return;
  std::unordered_set<Key> seen;
  std::erase_if(operation.keys,
                [&](Key key) { return is_present_.contains(key) || !seen.insert(key).second; });
}

void Generator::note(const Operation& operation) {
  if (operation.call == Call::erase && is_present_.erase(operation.keys[0]) == 1) {
    erased_ = operation.keys[0];
    *std::find(present_.rbegin(), present_.rend(), erased_) = present_.back();
    present_.pop_back();
    --most_slots_;
  }
  if (operation.call != Call::insert && operation.call != Call::insert_batch) return;
  if (operation.keys.size() > room() || operation.threads == 0) return;
  for (std::size_t i = 0; i < operation.keys.size(); ++i) {
    if (operation.keys[i] > keys_.largest()) return;
    if (operation.values[i] > largest_of(setup_.plan.shape.value_bits)) return;
  }
  for (const Key key : operation.keys) {
    if (most_slots_++ == 0) first_ = key;
    if (is_present_.insert(key).second) present_.push_back(key);
    latest_ = key;
  }
}

Script draw_script(Choices& choices, std::uint64_t most_keys) {
  const std::uint64_t keys =
      choices.one_in(2) ? choices.up_to(most_keys) : choices.magnitude(most_keys);
  Script script{draw_setup(choices, keys)};
  Generator generator(script.setup);
  const bool churns = script.setup.plan.shape.engine == detail::EngineKind::dynamic;
  std::uint64_t left = (churns ? 4 : 3) * keys + 16;  // counts the keys of batches too
  while (left > 0 && !choices.spent()) {
    const Mix mix = Mix::draw(choices);
    std::uint64_t stretch = 1 + choices.magnitude(keys + 8);
    // A few bytes of a fuzzer's input decide a whole stretch.
    Choices details(choices.up_to(largest_of(16)) ^ script.setup.seed ^ (left << 16));
    for (; stretch > 0 && left > 0; --stretch) {
      const Operation& operation = script.operations.emplace_back(generator.propose(mix, details));
      generator.note(operation);
      left -= std::clamp<std::uint64_t>(operation.values.size(), 1, left);
    }
  }
  return script;
}

Script campaign_script(std::uint64_t seed, std::uint64_t index) {
  Choices choices(detail::random_word(seed, index));
  if (index % 1000 == 999) return draw_script(choices, 40'000);
  return draw_script(choices, index % 20 == 19 ? 3000 : 500);
}

}  // namespace keyless::differential
