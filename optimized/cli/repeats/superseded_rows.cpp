#include "repeats/superseded_rows.hpp"

#include "repeats/key_ledger.hpp"

namespace keyless::cli {

void SupersededRows::find_in(Input& input) {
  KeyLedger ledger([&](std::uint64_t line) { add(line); });
  input.for_each_row("finding repeats", [&](const Row& row) {
    if (!row.blank) ledger.add(key_digest(row, input.options().int_keys), row.line);
  });
  ledger.finish([](std::uint64_t) {});
}

void SupersededRows::add(std::uint64_t line) {
  lines_.append_item(line);
  ++count_;
}

bool SupersededRows::contains(std::uint64_t line) {
  if (count_ == 0) return false;
  if (line - window_start_ >= window_.size()) {
    window_start_ = line;
    window_.assign(window_lines_, false);
    lines_.for_each_item<std::uint64_t>([&](std::uint64_t superseded) {
      if (superseded - window_start_ < window_lines_) window_[superseded - window_start_] = true;
    });
  }
  return window_[line - window_start_];
}

}  // namespace keyless::cli
