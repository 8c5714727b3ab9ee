#include "io/input.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <keyless/errors.hpp>

#include "file/system.hpp"

namespace keyless::cli {

class Input::Pass final : public table::ByteSource {
 public:
  Pass(Input& input, const std::string& activity) : input_(input) {
    if (!activity.empty()) progress_.emplace(activity, input.total_bytes_);
  }

  std::size_t read(std::span<char> out) override {
    flush_output();
    const std::size_t length = input_.read(offset_, out);
    offset_ += length;
    if (length == 0) input_.total_bytes_ = offset_;
    if (progress_) progress_->advance(length);
    return length;
  }

 private:
  Input& input_;
  std::uint64_t offset_ = 0;
  std::optional<Progress> progress_;
};

Input::Input(const std::string& path, table::TableOptions options)
    : name_(path == "-" ? "standard input" : path),
      options_(std::move(options)),
      file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)) {
  if (file_ < 0 || fstat(file_, &status_) != 0) detail::throw_io_error("read", name_);
  if (options_.is_list() && options_.has_table_settings()) {
    throw ArgumentError(
        "--header and --delimiter need --key-column; without it, each line is a key");
  }
  if (is_pipe()) return;
  start_ = lseek(file_, 0, SEEK_CUR);
  total_bytes_ = std::max<off_t>(status_.st_size - start_, 0);
}

Input::~Input() { close(file_); }

void Input::require_distinct_from(const std::string& map_path) const {
  struct stat map {};
  if (stat(map_path.c_str(), &map) != 0) return;
  if (!is_pipe() && map.st_dev == status_.st_dev && map.st_ino == status_.st_ino) {
    throw ArgumentError(map_path + " is both the input and the map. A map holds no keys, so it " +
                        "cannot replace its input: give it another name");
  }
}

void Input::allow_more_passes() {
  constexpr std::size_t memory_bytes = std::size_t{1} << 20;
  if (is_pipe()) spool_.emplace(memory_bytes);
}

std::size_t Input::read(std::uint64_t offset, std::span<char> out) {
  if (spool_ && passes_ > 0) return spool_->read(offset, out);
  const ssize_t length = detail::system_call("read", [&] {
    return is_pipe() ? ::read(file_, out.data(), out.size())
                     : pread(file_, out.data(), out.size(), start_ + static_cast<off_t>(offset));
  });
  if (length < 0) detail::throw_io_error("read", name_);
  if (spool_) spool_->append(out.first(length));
  return length;
}

void Input::for_each_row(const std::string& activity, const std::function<void(Row&)>& visit) {
  table::NoteSink note;
  if (passes_ == 0) note = [&](const std::string& text) { report("note", name_ + ": " + text); };
  try {
    table::TableReader reader(std::make_unique<Pass>(*this, activity), options_, note);
    while (Row* row = reader.next()) visit(*row);
  } catch (const table::InputError& error) {
    if (passes_ > 0) require_unchanged();
    throw table::InputError(name_ + ": " + error.what());
  }
  if (passes_++ > 0) require_unchanged();
}

void Input::require_unchanged() const {
  struct stat now {};
  if (is_pipe() || fstat(file_, &now) != 0) return;
  if (now.st_size != status_.st_size || now.st_mtim.tv_sec != status_.st_mtim.tv_sec ||
      now.st_mtim.tv_nsec != status_.st_mtim.tv_nsec) {
    detail::throw_io_error("read", name_, "it changed while it was being read");
  }
}

}  // namespace keyless::cli
