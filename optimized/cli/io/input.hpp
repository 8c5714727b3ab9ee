#pragma once

#include <sys/stat.h>

#include <functional>
#include <optional>
#include <string>

#include "io/console.hpp"
#include "io/spool.hpp"
#include "table/table_reader.hpp"

namespace keyless::cli {

using table::Row;

/// The table or list that a command reads, from a file or a pipe, once or several times.
class Input {
 public:
  /// "-" is standard input. Throws `IoError`, or `ArgumentError` for options that a list cannot
  /// use.
  Input(const std::string& path, table::TableOptions options);
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input();

  /// The path, or "standard input".
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const table::TableOptions& options() const { return options_; }
  [[nodiscard]] bool is_pipe() const { return !S_ISREG(status_.st_mode); }
  /// Throws `ArgumentError` if `map_path` names this same file.
  void require_distinct_from(const std::string& map_path) const;

  /// Spools a pipe as it is read, so that it can be read again. Call it before the first pass.
  void allow_more_passes();

  /// Visits every row. An `InputError`, from the reader or from `visit`, gains the input's name.
  /// `activity` labels a progress bar, unless it is empty. Standard output is flushed before each
  /// wait for input.
  void for_each_row(const std::string& activity, const std::function<void(Row&)>& visit);

 private:
  class Pass;

  std::size_t read(std::uint64_t offset, std::span<char> out);
  void require_unchanged() const;

  std::string name_;
  table::TableOptions options_;
  int file_ = -1;
  struct stat status_ {};
  off_t start_ = 0;  // of a regular file: standard input may be open part-way through one
  std::uint64_t total_bytes_ = 0;
  std::optional<Spool> spool_;
  unsigned passes_ = 0;
};

}  // namespace keyless::cli
