#include "workload.hpp"

#include <zlib.h>

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <string_view>

namespace keyless::bench {
namespace {

constexpr const char* word_list = "/usr/share/dict/american-english-insane";
constexpr const char* genome =
    "/usr/share/doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz";

/// The lines of a plain or gzipped file that a Debian package installs.
std::vector<std::string> read_lines(const char* path, const std::string& package) {
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(gzopen(path, "rb"), gzclose);
  if (!file) throw std::runtime_error(path + (" is missing; it comes with " + package));
  std::vector<std::string> lines(1);
  for (int byte = gzgetc(file.get()); byte >= 0; byte = gzgetc(file.get())) {
    if (byte == '\n') {
      lines.emplace_back();
    } else {
      lines.back() += static_cast<char>(byte);
    }
  }
  if (lines.back().empty()) lines.pop_back();
  return lines;
}

/// The distinct k-mers of the forward strand, two bits a base, in the order of the genome.
std::vector<std::uint64_t> read_kmers(unsigned k) {
  std::vector<std::uint64_t> kmers;
  std::uint64_t kmer = 0;
  unsigned bases = 0;
  for (const std::string& line : read_lines(genome, "ragout-examples")) {
    for (const char letter : line.starts_with('>') ? ">" : line) {
      const std::size_t code = std::string_view("ACGT").find(letter);
      bases = code == std::string_view::npos ? 0 : bases + 1;
      kmer = ((kmer << 2) | (code & 3)) & detail::bits_below<std::uint64_t>(2ULL * k);
      if (bases >= k) kmers.push_back(kmer);
    }
  }
  std::vector<std::uint64_t> sorted = kmers;
  std::sort(sorted.begin(), sorted.end());
  std::vector<bool> seen(sorted.size());
  std::vector<std::uint64_t> distinct;
  for (const std::uint64_t each : kmers) {
    const auto rank = std::lower_bound(sorted.begin(), sorted.end(), each) - sorted.begin();
    if (!seen[rank]) distinct.push_back(each);
    seen[rank] = true;
  }
  return distinct;
}

void read_keys(const std::string& /*name*/, Workload<std::string>& workload) {
  workload.keys = read_lines(word_list, "wamerican-insane");
}

void read_keys(const std::string& name, Workload<std::uint64_t>& workload) {
  if (name == "31-mers") {
    workload.keys = read_kmers(31);
    workload.key_bits = 62;
    return;
  }
  workload.keys.resize(std::stoull(name));
  for (std::size_t i = 0; i < workload.keys.size(); ++i) workload.keys[i] = random_key(i);
}

template <class Key>
std::vector<std::uint64_t> values_of(const std::vector<Key>& keys, const Workload<Key>& workload) {
  std::vector<std::uint64_t> values;
  values.reserve(keys.size());
  for (const Key& key : keys) {
    values.push_back(value_of(key, workload.keys.size(), workload.value_bits));
  }
  return values;
}

}  // namespace

template <class Key>
const Workload<Key>& WorkloadSource<Key>::get(unsigned value_bits) {
  if (!workload_) {
    Workload<Key>& fresh = workload_.emplace();
    read_keys(name_, fresh);
    // One spare query, which a dependent chain reads after a wrong last answer.
    for (std::size_t i = 0; i <= query_passes * queries_per_pass; ++i) {
      const std::uint64_t pick =
          detail::multiply_high(detail::random_word(3, i), fresh.keys.size());
      fresh.queries.push_back(fresh.keys[pick]);
    }
  }
  if (workload_->value_bits != value_bits) {
    workload_->value_bits = value_bits;
    workload_->values = values_of(workload_->keys, *workload_);
    workload_->answers = values_of(workload_->queries, *workload_);
  }
  return *workload_;
}

template class WorkloadSource<std::uint64_t>;
template class WorkloadSource<std::string>;

}  // namespace keyless::bench
