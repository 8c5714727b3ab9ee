// Whole scripts, made of stretches of a generator's operations.
#include "file/checksum.hpp"
#include "model/generator.hpp"
#include "model/setups.hpp"

namespace keyless::differential {

Script draw_script(Choices& choices, std::uint64_t most_keys) {
  const std::uint64_t keys =
      choices.one_in(2) ? choices.up_to(most_keys) : choices.magnitude(most_keys);
  const bool tidal = choices.one_in(16);
  Script script{tidal ? draw_tidal_setup(choices, keys) : draw_setup(choices, keys)};
  Generator generator(script.setup);
  const bool churns = can_erase(script.setup.plan.shape.engine);
  std::uint64_t left = (churns ? 4 : 3) * keys + 16;  // counts the keys of batches too
  while (left > 0 && !choices.spent()) {
    Mix mix = Mix::draw(choices);
    std::uint64_t stretch = 1 + choices.magnitude(keys + 8);
    const bool ebbs = tidal ? generator.present() > keys / 2 : choices.one_in(8);
    if (tidal) mix.sources |= bit_of(Source::threshold);
    if (generator.grows() && ebbs) {  // far enough for merges, which start at half the size
      mix.calls = bit_of(Call::erase);
      stretch = 1 + generator.present() * choices.between(4, 8) / 8;
    }
    // A few bytes of a fuzzer's input decide a whole stretch.
    Choices details(choices.up_to(largest_of(16)) ^ script.setup.seed ^ (left << 16));
    for (; stretch > 0 && left > 0; --stretch) {
      const Operation& operation = script.operations.emplace_back(generator.propose(mix, details));
      generator.note(operation);
      left -= std::clamp<std::uint64_t>(operation.values.size(), 1, left);
    }
    // Seldom before the map has some keys to lose.
    if (choices.one_in(left > (tidal ? 1 : 2) * keys ? 60 : 5)) {
      generator.note(script.operations.emplace_back(generator.propose_reshape(choices)));
    }
  }
  return script;
}

Script campaign_script(std::uint64_t seed, std::uint64_t index) {
  Choices choices(detail::random_word(seed, index));
  if (index % 1000 == 999) return draw_script(choices, 40'000);
  return draw_script(choices, index % 20 == 19 ? 3000 : 500);
}

// A fuzzer keeps the inputs that reach most, so if a byte chose the size, nearly all its time would
// go to large maps. A change to any byte draws this lot again.
Script fuzzed_script(std::span<const std::uint8_t> input) {
  const bool is_large = detail::checksum_of(input, 0) % 1024 == 0;
  Choices choices(input);
  return draw_script(choices, is_large ? 4095 : 255);  // 255 are enough to fill a bucket
}

}  // namespace keyless::differential
