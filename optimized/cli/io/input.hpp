// Joins a command's input files and pipes into one sequence of rows.
#pragma once

#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "io/console.hpp"
#include "io/input_file.hpp"
#include "table/table_reader.hpp"

namespace keyless::cli {

using table::Row;

/// An error whose message names its file and line already.
class PlacedError : public table::InputError {
 public:
  using InputError::InputError;
};

/// The rows that a command reads: those of one or more files or pipes, one after another. Each has
/// its own header, encoding and compression.
class Input {
 public:
  /// "-" is standard input. Throws `IoError`, or `ArgumentError` for options that a list cannot
  /// use.
  Input(const std::vector<std::string>& paths, table::TableOptions options);

  /// The path, "standard input", or "the input" for several.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] const table::TableOptions& options() const { return options_; }
  [[nodiscard]] bool has_pipe() const;
  /// Throws `ArgumentError` if `map_path` names one of the files.
  void require_distinct_from(const std::string& map_path) const;

  /// Spools pipes as they are read, so that they can be read again. Call it before the first pass.
  void allow_more_passes();

  /// `action` will run before each read that may have to wait for another program.
  void before_waiting(std::function<void()> action) { before_waiting_ = std::move(action); }
  /// With `TableOptions::new_keys`, the rows' values are their numbers, from this one.
  void number_rows_from(std::uint64_t first) { first_row_number_ = first; }
  [[nodiscard]] std::uint64_t first_row_number() const { return first_row_number_; }

  /// Visits every row. An `InputError`, from the reader or from `visit`, gains the file's name.
  /// `activity` labels a progress bar, unless it is empty.
  void for_each_row(const std::string& activity, const std::function<void(Row&)>& visit);

  /// A number for the row being visited, which rises through all the files and is the same in every
  /// pass: its line, counted on from the last row of the file before.
  [[nodiscard]] std::uint64_t place_of(const Row& row) const { return start_ + row.line; }
  /// "pairs.tsv: line 3", for the place of any row visited so far.
  [[nodiscard]] std::string describe(std::uint64_t place) const;

  /// How the input was read, once it has been: as its first file with rows was.
  [[nodiscard]] const table::Form& form() const { return form_; }

 private:
  void note_form(table::Form form, bool has_rows);
  /// Returns false for an empty line, which gets no number.
  bool number_row(Row& row, const table::NoteSink& note);
  /// Returns the line of the last row, or 0.
  std::uint64_t read_file(InputFile& file, const std::string& activity,
                          const std::function<void(Row&)>& visit);

  table::TableOptions options_;
  std::deque<InputFile> files_;
  std::vector<std::uint64_t> starts_;  // for each file reached, the place before its first line
  std::uint64_t start_ = 0;            // that of the file being read
  unsigned passes_ = 0;
  std::function<void()> before_waiting_;
  table::Form form_;
  std::uint64_t first_row_number_ = 0;
  std::uint64_t next_row_number_ = 0;
  std::uint64_t empty_line_ = 0;  // the first of this file
  bool noted_empty_line_ = false;
};

}  // namespace keyless::cli
