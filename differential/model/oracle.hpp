// The reference, set up to predict one engine. It is told the plan, the hash function and the
// operations, and nothing that the engine has decided.
#pragma once

#include <memory>
#include <optional>

#include "model/reach.hpp"
#include "model/subject.hpp"

namespace keyless::differential {

/// Keys and values fit their widths.
class Oracle {
 public:
  virtual ~Oracle() = default;

  /// False if the key needs a slot and the map is full.
  virtual bool insert(Key key, Value value) = 0;
  virtual bool update(Key key, Value value) = 0;
  virtual bool erase(Key key) = 0;

  [[nodiscard]] virtual std::optional<Value> find(Key key) const = 0;
  [[nodiscard]] virtual std::uint64_t size() const = 0;

  /// Each throws `Mismatch` at the first difference.
  virtual void compare_state(AnyEngine engine) const = 0;
  virtual void compare_stats(const Stats& stats) const = 0;
};

/// For `IncrementalMap` and `DynamicMap`. The oracle notes in `reach` where the operations lead.
std::unique_ptr<Oracle> packed_oracle(const Setup& setup, Reach& reach);

}  // namespace keyless::differential
