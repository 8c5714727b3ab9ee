// That two integer keys never share a location: the mixer is a bijection, and segment, bucket and
// remainder determine its result.
#include "hash/locator.hpp"
#include "hash/mixer.hpp"
#include "kernels/kernels.hpp"
#include "kernels/symbolic_word.hpp"

namespace keyless::proofs {
namespace {

using W = SymbolicWord;
using Mixer = detail::Mixer<W>;

constexpr std::array multipliers{detail::first_multiplier, detail::second_multiplier};

Mixer any_mixer() { return Mixer::of(W::any("width", 1, 64), W::any("salt_1"), W::any("salt_2")); }

Term in_top_bits(const Mixer& mixer, const W& x) { return (x & ~mixer.mask) == 0; }

void fold_inverts_itself(Claim& c) {
  Mixer mixer = any_mixer();
  mixer.half = c.pick(mixer.half, W::any("width") >> 1);
  const W x = W::any("x");
  c.assume(in_top_bits(mixer, x));
  c.conclude(mixer.fold(mixer.fold(x)) == x && in_top_bits(mixer, mixer.fold(x)));
}

/// The inverse of an odd word, by Newton's iteration. Only a witness: Z3 checks it.
constexpr std::uint64_t inverse_of(std::uint64_t odd) {
  std::uint64_t inverse = odd;
  for (int step = 0; step < 5; ++step) inverse *= 2 - odd * inverse;
  return inverse;
}

void products_invert(Claim& c) {
  const W x = W::any("x");
  for (const std::uint64_t multiplier : multipliers) {
    c.conclude(x * (multiplier + c.pick(0, 1)) * inverse_of(multiplier) == x);
  }
}

void products_stay_on_top(Claim& c) {
  const Mixer mixer = any_mixer();
  const W x = W::any("x");
  c.assume_unless_twin(in_top_bits(mixer, x));
  for (const std::uint64_t multiplier : multipliers) c.conclude(in_top_bits(mixer, x * multiplier));
}

// Runs `mix` on two keys. A product by one of the multipliers is replaced by a variable about which
// only the two lemmas above are known; any other product keeps its circuit.
void mixer_is_bijection(Claim& c) {
  struct Product {
    W factor;
    W result;
  };
  const Mixer mixer = any_mixer();
  std::vector<Product> products;
  const ProductOverride by_lemmas([&](const Term& factor, const Term& other) {
    std::uint64_t multiplier = 0;
    if (!other.is_numeral_u64(multiplier) || std::ranges::count(multipliers, multiplier) == 0) {
      return factor * other;
    }
    products.push_back({W(factor), W(c.fresh("product", factor.get_sort()))});
    return products.back().result.term();
  });
  const W a = W::any("a");
  const W b = W::any("b");
  const W hash_a = mixer.mix(a);
  const W hash_b = mixer.mix(b);

  for (const Product& product : products) {
    c.assume(z3::implies(in_top_bits(mixer, product.factor), in_top_bits(mixer, product.result)));
  }
  for (std::size_t i = 0, steps = products.size() / 2; i < steps; ++i) {
    const Product& of_a = products[i];
    const Product& of_b = products[steps + i];
    c.assume((of_a.result == of_b.result) == (of_a.factor == of_b.factor));
  }
  c.assume_unless_twin(z3::lshr((a | b).term(), W::any("width").term()) == 0);
  c.conclude(in_top_bits(mixer, hash_a) && z3::implies(hash_a == hash_b, a == b));
}

/// A word as a number, for claims about 128-bit products, whose circuits are too hard for Z3.
/// Claims hold for all real numbers, and so for whole ones.
struct NumberWord {
  Term value;

  /// a * b = high * 2^64 + low, where 0 <= low < 2^64.
  friend NumberWord multiply_high(const NumberWord& a, const NumberWord& b) {
    return {Claim::current().real("high." + a.label() + "." + b.label())};
  }
  friend NumberWord operator*(const NumberWord& a, const NumberWord& b) {
    const Term words = Claim::current().context().real_val("18446744073709551616");
    const Term low = Claim::current().real("low." + a.label() + "." + b.label());
    Claim::current().assume(a.value * b.value == multiply_high(a, b).value * words + low);
    Claim::current().assume(low >= 0 && low < words);
    return {low};
  }

  [[nodiscard]] std::string label() const { return value.decl().name().str(); }
};

// `Locator::place` is these two calls and a mask. A test holds it to them.
void remainders_are_apart(Claim& c) {
  const NumberWord segments{c.real("segments")};
  const NumberWord buckets{c.real("buckets")};
  const auto segment_a = detail::scale(NumberWord{c.real("a")}, segments);
  const auto segment_b = detail::scale(NumberWord{c.real("b")}, segments);
  const auto bucket_a = detail::scale(segment_a.fraction, buckets);
  const auto bucket_b = detail::scale(segment_b.fraction, buckets);
  const Term step = c.real("step");
  const Term implied = c.real("implied");
  c.assume(step >= 1 && c.real("a") - c.real("b") >= step);
  c.assume(implied >= 1 && implied <= segments.value * buckets.value);
  c.assume(bucket_a.whole.value == bucket_b.whole.value);
  c.assume_unless_twin(segment_a.whole.value == segment_b.whole.value);
  c.conclude(bucket_a.fraction.value - bucket_b.fraction.value >= step * implied);
}

void apart_in_the_prefix(Claim& c) {
  const W a = W::any("a");
  const W b = W::any("b");
  const W kept = W::any("kept", 1, 64);
  const W mask = ~W{0} << (64 - kept);
  c.assume(b < a && a - b >= (W{1} << (64 - kept)) - c.pick(0, 1));
  c.conclude((a & mask) != (b & mask));
}

}  // namespace

Obligations hash_obligations() {
  return {
      kernel_claim("mixer/fold", "fold is its own inverse on keys of every width.",
                   fold_inverts_itself),
      kernel_claim("mixer/multiply", "Multiplying by either multiplier can be undone.",
                   products_invert),
      kernel_claim("mixer/multiply-width", "Those products leave the unused bits zero.",
                   products_stay_on_top),
      kernel_claim("mixer/bijection",
                   "Given those two lemmas, mix is a bijection for every width and salt.",
                   mixer_is_bijection),
      {"kernel/locator/remainders-apart",
       "Two hashes at least `step` apart that scale sends to one segment and bucket have "
       "remainders at least step * segments * buckets apart.",
       Logic::reals, remainders_are_apart},
      kernel_claim("locator/prefix",
                   "Remainders at least 2^(64 - k) apart differ in their first k bits. So segment, "
                   "bucket and key_bits - floor(log(segments * buckets)) bits identify a key.",
                   apart_in_the_prefix),
  };
}

}  // namespace keyless::proofs
