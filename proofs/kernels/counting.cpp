// Rank, select and the parallel compare.
#include "bits/word.hpp"
#include "kernels/kernels.hpp"
#include "kernels/symbolic_word.hpp"

namespace keyless::proofs {
namespace {

using W = SymbolicWord;

Term byte_of(const W& word, unsigned byte) { return word.term().extract(8 * byte + 7, 8 * byte); }

/// The ones of `byte` below bit `end`, added one by one.
Term ones_in(const Term& byte, const W& end) {
  Term ones = byte.ctx().bv_val(0, 4);
  for (unsigned bit = 0; bit < 8; ++bit) {
    const Term counted = byte.extract(bit, bit) == 1 && W(bit) < end;
    ones = ones + z3::ite(counted, byte.ctx().bv_val(1, 4), byte.ctx().bv_val(0, 4));
  }
  return z3::zext(ones, 4);
}

/// The ones before byte `byte`, according to `counts`.
Term ones_before(const W& counts, unsigned byte) { return byte_of(counts << 8, byte); }

/// The definition of running counts: each is the one before plus the ones of its byte.
Term are_running_counts(const W& counts, const W& word) {
  z3::expr_vector steps(word.term().ctx());
  for (unsigned byte = 0; byte < 8; ++byte) {
    steps.push_back(byte_of(counts, byte) ==
                    ones_before(counts, byte) + ones_in(byte_of(word, byte), 8));
  }
  return z3::mk_and(steps);
}

}  // namespace

/// The library's other templates find this overload, and so build on the lemma
/// "kernel/count/running-bytes" instead of making Z3 prove it again.
SymbolicWord running_byte_counts(const SymbolicWord& word) {
  W counts = W::any("counts." + std::to_string(word.term().id()));
  Claim::current().assume(are_running_counts(counts, word));
  return counts;
}

namespace {

/// The ones of `word` below bit `end`: those of earlier bytes, and those of its own.
W ones_below(const W& word, const W& end) {
  const W counts = running_byte_counts(word);
  Term ones = byte_of(counts, 7);
  for (unsigned byte = 8; byte-- > 0;) {
    const Term own = ones_in(byte_of(word, byte), end & 7);
    ones = z3::ite(end >> 3 == byte, ones_before(counts, byte) + own, ones);
  }
  return W(z3::zext(ones, 56));
}

void byte_counts(Claim& c) {
  const W word = W::any("word");
  c.conclude(are_running_counts(detail::running_byte_counts(word), c.pick(word, word >> 1)));
}

void population(Claim& c) {
  const W word = W::any("word");
  c.conclude(detail::count_ones(word) == ones_below(word, c.pick(64, 63)));
}

void rank(Claim& c) {
  const W word = W::any("word");
  const W position = W::any("position", 0, 63);
  c.conclude(detail::rank_of(word, position) == ones_below(word, position + c.pick(0, 1)));
}

void conclude_selects(Claim& c, const W& word, const W& rank, const W& position) {
  c.assume_unless_twin(rank < ones_below(word, 64));
  c.conclude(bit_at(word, position) && ones_below(word, position) == rank);
}

void select_table(Claim& c) {
  const W byte = W::any("byte", 0, 255);
  const W rank = W::any("rank", 0, 7);
  conclude_selects(c, byte, rank, look_up(detail::select_in_byte, byte * 8 + rank));
}

void select(Claim& c) {
  const W word = W::any("word");
  const W rank = W::any("rank");
  conclude_selects(c, word, rank, detail::select_one(word, rank));
}

void parallel_compare(Claim& c) {
  const W word = W::any("word");
  const W wanted = W::any("byte", 0, c.pick(255, 256));
  const W matches = detail::equal_bytes(word, wanted);
  for (unsigned byte = 0; byte < 8; ++byte) {
    c.conclude(byte_of(matches, byte) == z3::ite(byte_of(word, byte) == byte_of(wanted, 0),
                                                 c.context().bv_val(0x80, 8),
                                                 c.context().bv_val(0, 8)));
  }
}

}  // namespace

Obligations counting_obligations() {
  return {
      kernel_claim("count/running-bytes",
                   "Byte i of running_byte_counts counts the ones in bytes 0 to i.", byte_counts),
      kernel_claim("count/ones", "count_ones counts the ones.", population),
      kernel_claim("count/rank", "rank_of counts the ones below a position.", rank),
      kernel_claim("count/select-table",
                   "Each entry of select_in_byte is the position of the one of that rank.",
                   select_table),
      kernel_claim("count/select", "select_one finds the one of a rank below count_ones.", select),
      kernel_claim("compare/equal-bytes", "equal_bytes marks exactly the equal bytes.",
                   parallel_compare),
  };
}

}  // namespace keyless::proofs
