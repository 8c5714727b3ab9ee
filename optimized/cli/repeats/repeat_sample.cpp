#include "repeats/repeat_sample.hpp"

#include <algorithm>

namespace keyless::cli {

void RepeatSample::add(std::uint64_t hash) {
  std::uint64_t& recent = recent_[hash % recent_slots];
  saw_repeat_ |= recent == hash;
  recent = hash;
  if (!follows(hash)) return;

  const auto [entry, is_new] = repeated_.try_emplace(hash, false);
  if (!is_new) entry->second = saw_repeat_ = true;
  while (repeated_.size() > most_followed) {
    ++zeros_;
    std::erase_if(repeated_, [&](const auto& followed) { return !follows(followed.first); });
  }
}

std::uint64_t RepeatSample::repeated_keys() const {
  const std::uint64_t followed =
      std::count_if(repeated_.begin(), repeated_.end(), [](const auto& key) { return key.second; });
  return followed << zeros_;
}

}  // namespace keyless::cli
