// The code of a bucket's universe-reducing function, and the table that walks short codes.
#include "kernels/kernels.hpp"
#include "kernels/symbolic_word.hpp"
#include "packed/trie_code.hpp"

namespace keyless::proofs {
namespace {

using W = SymbolicWord;

W either(const Term& condition, const W& yes, const W& no) {
  return W(z3::ite(condition, yes.term(), no.term()));
}

void starts_of_runs(Claim& c) {
  const W word = W::any("word");
  const W before = W::any("before", 0, c.pick(1, 2));
  const W i = W::any("i", 0, 63);
  c.conclude(bit_at(detail::run_starts(word, before), i) ==
             (bit_at(word, i) && z3::ite(i == 0, before == 1, bit_at(word, i - 1))));
}

void extraction(Claim& c) {
  const W word = W::any("word");
  W mask = 0;
  W packed = 0;
  W lowest = 0;
  for (unsigned one = 0; one < c.pick(3U, 4U); ++one) {
    // A position past the word stands for a one that the mask lacks.
    const W position = W::any("position_" + std::to_string(one), 0, 127);
    c.assume(position >= lowest);
    lowest = position + 1;
    mask = mask | W(z3::shl(W(1).term(), position.term()));
    packed = packed | either(bit_at(word, position), std::uint64_t{1} << one, 0);
  }
  c.conclude(detail::extract_three(word, mask) == packed);
}

/// The last three lines of `walk_short_run`, which takes real words. A test holds it to them.
W short_trie_leaf(const W& code, const W& path) {
  std::vector<std::uint16_t> depths;
  std::vector<std::uint16_t> leaves;
  for (const detail::ShortTrie& trie : detail::short_tries) {
    depths.push_back(trie.depths);
    leaves.push_back(trie.leaves);
  }
  const W choice = detail::extract_three(path, look_up(depths, code));
  return (look_up(leaves, code) >> (choice << 1)) & 3;
}

// Five keys are enough: the claim shows that their code is never short, and more only lengthen it.
void short_tries_are_perfect(Claim& c) {
  constexpr unsigned most_keys = 5;
  constexpr std::uint64_t path_bits = detail::short_path_bits;
  const W keys = W::any("keys", 1, most_keys);
  const W wanted = W::any("wanted");
  const auto path = [](unsigned key) {
    return W::any("path_" + std::to_string(key), 0, detail::bits_below(path_bits));
  };
  W code = 0;
  W length = 0;
  W wanted_path = path(0);
  for (unsigned key = 1; key < most_keys; ++key) {
    const W depth = W::any("depth_" + std::to_string(key), 0, path_bits - 1);
    const Term present = key < keys;
    const Term split = (path(key - 1) ^ path(key)) >> (path_bits - 1 - depth) == 1;
    c.assume(z3::implies(present, split));
    c.assume_unless_twin(z3::implies(present, path(key - 1) < path(key)));
    length = length + either(present, depth + detail::split_code_bits(0), 0);
    code = code | either(present, (W(1) << length) >> 1, 0);
    wanted_path = either(wanted == key, path(key), wanted_path);
  }
  c.assume(wanted < keys && length <= detail::short_code_bits);
  c.conclude(keys < most_keys && short_trie_leaf(code, wanted_path) == wanted);
}

}  // namespace

Obligations trie_obligations() {
  return {
      kernel_claim("trie/run-starts", "run_starts marks exactly the ones that follow a one.",
                   starts_of_runs),
      kernel_claim("trie/extract", "extract_three packs the bits under a mask of up to three ones.",
                   extraction),
      kernel_claim("trie/table",
                   "For any keys of a slot whose code is short, short_tries leads each key to its "
                   "own entry.",
                   short_tries_are_perfect),
  };
}

}  // namespace keyless::proofs
