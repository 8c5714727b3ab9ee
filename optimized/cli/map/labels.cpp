#include "map/labels.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include <keyless/errors.hpp>

#include "file/layout.hpp"
#include "hash/digest.hpp"

namespace keyless::cli {
namespace {

struct LabelsHeader {
  std::array<char, 4> magic = {'L', 'B', 'L', '1'};
  std::uint32_t count = 0;
};

constexpr std::uint64_t text_offset(std::uint64_t count) {
  return sizeof(LabelsHeader) + count * sizeof(std::uint32_t);
}

void require_label_table(bool condition) {
  if (!condition) throw FormatError("the attachment is not a table of labels");
}

}  // namespace

Labels Labels::parse(std::span<const std::uint8_t> attachment) {
  require_label_table(attachment.size() >= sizeof(LabelsHeader));
  const auto header = detail::record_at<LabelsHeader>(attachment, 0);
  require_label_table(header.magic == LabelsHeader().magic && header.count <= max_count &&
                      text_offset(header.count) <= attachment.size());
  Labels labels;
  labels.ends_.resize(header.count);
  for (std::uint32_t i = 0; i < header.count; ++i) {
    labels.ends_[i] = detail::record_at<std::uint32_t>(attachment, text_offset(i));
  }
  const auto text = attachment.subspan(text_offset(header.count));
  labels.text_.assign(reinterpret_cast<const char*>(text.data()), text.size());
  require_label_table(std::is_sorted(labels.ends_.begin(), labels.ends_.end()) &&
                      text.size() == (labels.ends_.empty() ? 0 : labels.ends_.back()));
  return labels;
}

std::vector<std::uint8_t> Labels::to_bytes() const {
  std::vector<std::uint8_t> bytes(saved_bytes());
  const LabelsHeader header{.count = static_cast<std::uint32_t>(size())};
  std::memcpy(bytes.data(), &header, sizeof header);
  for (std::size_t i = 0; i < size(); ++i) {
    std::memcpy(bytes.data() + text_offset(i), &ends_[i], sizeof(std::uint32_t));
  }
  std::copy(text_.begin(), text_.end(), bytes.data() + text_offset(size()));
  return bytes;
}

std::uint64_t Labels::saved_bytes() const { return text_offset(size()) + text_.size(); }

std::string_view Labels::operator[](std::uint64_t number) const {
  const std::uint32_t start = number == 0 ? 0 : ends_[number - 1];
  return std::string_view(text_).substr(start, ends_[number] - start);
}

std::uint32_t& Labels::slot_of(std::string_view label) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = detail::digest_of(label, 0).low & mask;
  while (slots_[slot] != 0 && (*this)[slots_[slot] - 1] != label) slot = (slot + 1) & mask;
  return slots_[slot];
}

std::uint64_t Labels::number_of(std::string_view label) {
  if (const std::size_t roomy = size() * 3 / 2 + 2; slots_.size() < roomy) {
    slots_.assign(std::bit_ceil(roomy), 0);
    for (std::uint32_t i = 0; i < size(); ++i) slot_of((*this)[i]) = i + 1;
  }
  std::uint32_t& slot = slot_of(label);
  if (slot == 0) {
    if (size() == max_count || text_.size() + label.size() > max_text_bytes) {
      throw CapacityError("a map holds at most 2^30 distinct labels, of under 4 GiB in all");
    }
    text_ += label;
    ends_.push_back(static_cast<std::uint32_t>(text_.size()));
    slot = static_cast<std::uint32_t>(size());
  }
  return slot - 1;
}

}  // namespace keyless::cli
