#include "io/console.hpp"

#include <fcntl.h>
#include <stdio_ext.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

#include <keyless/errors.hpp>

#include "io/system_error.hpp"

namespace keyless::cli {
namespace {

using namespace std::chrono_literals;

std::size_t bar_columns = 0;  // of the bar now on the terminal

void write_error_stream(const std::string& text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

void wipe_bar() {
  if (bar_columns > 0) write_error_stream('\r' + std::string(bar_columns, ' ') + '\r');
  bar_columns = 0;
}

}  // namespace

void prepare_console() {
  std::signal(SIGPIPE, SIG_DFL);
  std::signal(SIGXFSZ, SIG_IGN);
  // A map must never be opened under the number of a stream that messages are written to.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
    throw_system_error("write to", "standard output");
  }
}

void flush_output() {
  if (std::fflush(stdout) != 0) throw_system_error("write to", "standard output");
}

void print_after_saving(const std::string& path, const std::function<void()>& print_summary) {
  std::signal(SIGPIPE, SIG_IGN);
  try {
    print_summary();
    flush_output();
  } catch (const IoError& error) {
    __fpurge(stdout);  // so that no later flush fails
    report("warning", path + " is saved, but the summary is lost: " + error.what());
  }
}

void report(std::string_view kind, std::string_view message) {
  wipe_bar();
  write_error_stream("keyless: " + std::string(kind) + ": " + std::string(message) + "\n");
}

std::string grouped(std::uint64_t number) {
  std::string text = std::to_string(number);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
  return text;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return grouped(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

Progress::Progress(std::string activity, std::uint64_t total_bytes)
    : activity_(std::move(activity)),
      total_bytes_(total_bytes),
      on_terminal_(isatty(STDERR_FILENO) != 0),
      next_drawing_(std::chrono::steady_clock::now() + 200ms) {}

Progress::~Progress() { wipe_bar(); }

void Progress::advance(std::uint64_t bytes) {
  done_bytes_ += bytes;
  if (!on_terminal_ || std::chrono::steady_clock::now() < next_drawing_) return;
  next_drawing_ = std::chrono::steady_clock::now() + 100ms;

  std::string line = activity_ + " ";
  if (total_bytes_ > 0) {
    constexpr std::uint64_t cells = 40;
    const std::uint64_t percent = std::min<std::uint64_t>(done_bytes_ * 100 / total_bytes_, 100);
    const std::uint64_t full = percent * cells / 100;
    line += "[" + std::string(full, '#') + std::string(cells - full, '.') + "] " +
            std::to_string(percent) + "% ";
  }
  line += grouped(done_bytes_ / 1'000'000) + " MB";
  bar_columns = line.size();
  write_error_stream("\r" + line);
}

}  // namespace keyless::cli
