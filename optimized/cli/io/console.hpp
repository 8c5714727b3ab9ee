// Results go to standard output. Notes, errors and progress go to standard error.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace keyless::cli {

/// Makes a closed pipe end the program quietly, a size limit fail a write instead of ending it, and
/// a closed standard stream harmless.
void prepare_console();

/// Both throw `IoError` if standard output takes no more.
void print(std::string_view text);
void flush_output();
/// Runs `print_summary`. If standard output fails it only warns, since the change has been made.
void print_after_saving(const std::string& path, const std::function<void()>& print_summary);

/// "keyless: KIND: MESSAGE", where the kind is "note", "warning" or "error".
void report(std::string_view kind, std::string_view message);

/// 1234567 as "1,234,567".
std::string grouped(std::uint64_t number);
/// "1 key", "2 keys".
std::string counted(std::uint64_t count, std::string_view noun);

/// A bar that shows, on a terminal only, once the work has taken a moment, and is then wiped.
class Progress {
 public:
  /// `total_bytes` is 0 if unknown.
  Progress(std::string activity, std::uint64_t total_bytes);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void advance(std::uint64_t bytes);

 private:
  std::string activity_;
  std::uint64_t total_bytes_;
  std::uint64_t done_bytes_ = 0;
  bool on_terminal_;
  std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace keyless::cli
