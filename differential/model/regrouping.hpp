// Which keys a packed bucket accepts when it is built anew, by a split, a merge or `shrink`. What
// it refuses goes to the spill.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "packed/bucket_format.hpp"

namespace keyless::differential {

/// The depth below the slot at which two remainders part, if they share a slot.
inline std::optional<unsigned> split_between(std::uint64_t before, std::uint64_t after) {
  const auto shared = static_cast<unsigned>(std::countl_zero(before ^ after));
  if (shared < detail::packed::slot_bits) return {};
  return shared - detail::packed::slot_bits;
}

/// It is offered its leads in order, and then its exact keys in order. Leads are remainders, cut to
/// the bits that the lead decides.
class NewBucket {
 public:
  explicit NewBucket(unsigned fingerprint_bits)
      : most_entries_(fingerprint_bits > detail::max_fingerprint_bits
                          ? detail::packed::max_long_entries
                          : detail::packed::max_entries) {}

  bool accepts_lead(std::uint64_t lead) {
    const auto split = entries_ == 0 ? std::nullopt : split_between(leads_[entries_ - 1], lead);
    const std::uint64_t code_bits = split ? *split + 2 : 1;
    if (entries_ == most_entries_ || split.value_or(0) >= detail::max_fingerprint_bits ||
        trie_bits_ + code_bits > detail::packed::max_trie_bits) {
      return false;
    }
    trie_bits_ += code_bits;
    leads_[entries_++] = lead;
    return true;
  }

  bool accepts_key_with(std::uint64_t lead) {
    const auto leads = std::span(leads_).first(entries_);
    if (collisions_ == detail::packed::max_collisions || !std::ranges::binary_search(leads, lead))
      return false;
    ++collisions_;
    return true;
  }

 private:
  std::uint64_t most_entries_;
  std::array<std::uint64_t, detail::packed::max_entries> leads_;  // the first `entries_`
  std::size_t entries_ = 0;
  std::uint64_t trie_bits_ = 1;  // the closing 1
  std::uint64_t collisions_ = 0;
};

}  // namespace keyless::differential
