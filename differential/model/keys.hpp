// What a script's keys stand for, where they go, and how to craft one for a given place.
#pragma once

#include <string>

#include "hash/locator.hpp"
#include "model/choices.hpp"
#include "model/script.hpp"

namespace keyless::differential {

/// The string that a number stands for: its bytes, lowest first, without the zeros at the end. So 0
/// is the empty string. One number in 16 goes on with NULs, to a length from 9 to 308.
std::string spelling(Key key);

/// The library's hash function under one set-up. The models take it as data.
class KeySpace {
 public:
  explicit KeySpace(const Setup& setup);

  [[nodiscard]] detail::Location locate(Key key) const;
  [[nodiscard]] Key largest() const { return largest_; }
  /// The bits of a remainder that can be aimed at.
  [[nodiscard]] unsigned depth() const { return depth_; }

  /// A key in the bucket of `other`, whose remainder shares exactly `shared` < 64 bits with its
  /// remainder. For integers, the hash is run backwards, and only a lack of such keys makes it
  /// miss. For strings, it is the nearest of some random tries.
  [[nodiscard]] Key neighbour(Key other, unsigned shared, Choices& choices) const;

  /// The integer key with the next or the previous hash: only the last bits of a remainder differ.
  [[nodiscard]] Key adjacent(Key other) const;

  /// The integer key whose hash is the first at or after this place.
  [[nodiscard]] Key key_at(const detail::Location& place) const;

 private:
  [[nodiscard]] Key unmix(std::uint64_t hash) const;
  [[nodiscard]] Key search(const detail::Location& near, unsigned shared, Choices& choices) const;

  detail::Locator locator_;
  bool strings_;
  Key largest_;
  unsigned depth_;
  std::uint64_t segments_;
  std::uint64_t buckets_;
};

}  // namespace keyless::differential
