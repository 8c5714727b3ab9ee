// A map from the 31-mers of some genomes to the genomes' numbers, which tells where reads come
// from.
//
//   kmer_index READS.fasta GENOME.fasta...
//
// A 31-mer is a 62-bit integer key. Most 31-mers of a foreign read are absent, so the map has check
// bits. One that several genomes share counts for the last of them.
#include <algorithm>
#include <bit>
#include <cctype>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include <keyless/keyless.hpp>

namespace {

constexpr unsigned k = 31;

struct Sequence {
  std::string name;
  std::string bases;
};

std::vector<Sequence> read_fasta(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot open " + path);
  std::vector<Sequence> sequences;
  for (std::string line; std::getline(file, line);) {
    line.erase(line.find_last_not_of(" \t\r") + 1);
    if (line.starts_with('>')) {
      sequences.push_back({line.substr(1), ""});
    } else if (!sequences.empty()) {
      sequences.back().bases += line;
    } else if (!line.empty()) {
      throw std::runtime_error(path + " is not plain FASTA: it does not start with '>'");
    }
  }
  return sequences;
}

/// Appends each k-mer that has only A, C, G and T, as the lesser of its codes on the two strands.
void append_kmers(const std::string& bases, std::vector<std::uint64_t>& kmers) {
  std::uint64_t forward = 0;
  std::uint64_t reverse = 0;
  std::size_t run = 0;
  for (const unsigned char base : bases) {
    const std::uint64_t code = std::string_view("ACGT").find(static_cast<char>(std::toupper(base)));
    run = code < 4 ? run + 1 : 0;
    if (run == 0) continue;
    forward = (forward << 2 | code) & (UINT64_MAX >> (64 - 2 * k));
    reverse = reverse >> 2 | (3 - code) << (2 * k - 2);
    if (run >= k) kmers.push_back(std::min(forward, reverse));
  }
}

keyless::IncrementalMap<std::uint64_t> index_genomes(const std::vector<std::string>& paths) {
  std::uint64_t bases = 0;  // no genome has more k-mers than bases
  for (const std::string& path : paths) {
    for (const Sequence& sequence : read_fasta(path)) bases += sequence.bases.size();
  }
  const auto id_bits = static_cast<unsigned>(std::bit_width((paths.size() - 1) | 1));
  keyless::IncrementalMap<std::uint64_t> map(
      {.capacity = bases, .value_bits = id_bits, .key_bits = 2 * k, .check_bits = 6});

  for (std::uint64_t id = 0; id < paths.size(); ++id) {
    std::vector<std::uint64_t> kmers;
    for (const Sequence& sequence : read_fasta(paths[id])) append_kmers(sequence.bases, kmers);
    map.insert_batch(kmers, std::vector<std::uint64_t>(kmers.size(), id));
  }
  return map;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 3) throw std::invalid_argument("usage: kmer_index READS.fasta GENOME.fasta...");
  const std::vector<std::string> genomes(argv + 2, argv + argc);
  const auto map = index_genomes(genomes);
  std::cerr << map.size() << " k-mers in " << map.memory_bytes() << " bytes\n";

  for (const Sequence& read : read_fasta(argv[1])) {
    std::vector<std::uint64_t> kmers;
    append_kmers(read.bases, kmers);
    std::vector<std::size_t> votes(genomes.size());
    for (const std::uint64_t kmer : kmers) {
      const auto id = map.find(kmer);
      if (id && *id < votes.size()) ++votes[*id];
    }
    // One wrong base spoils k of a read's k-mers, so a quarter of them is a clear match.
    const auto best = std::max_element(votes.begin(), votes.end());
    const bool matched = 4 * *best > kmers.size();
    std::cout << read.name << '\t' << (matched ? genomes[best - votes.begin()] : "unknown") << '\n';
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
