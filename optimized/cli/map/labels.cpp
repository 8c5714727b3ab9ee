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

constexpr std::size_t text_offset = sizeof(LabelsHeader);
constexpr std::size_t end_bytes = sizeof(std::uint32_t);

void require_label_table(bool condition) {
  if (!condition) throw FormatError("the attachment is not a table of labels");
}

}  // namespace

Labels Labels::parse(std::span<const std::uint8_t> attachment) {
  require_label_table(attachment.size() >= text_offset);
  const auto header = detail::record_at<LabelsHeader>(attachment, 0);
  require_label_table(header.magic == LabelsHeader().magic && header.count <= max_count &&
                      text_offset + header.count * end_bytes <= attachment.size());
  Labels labels;
  labels.borrowed_ = attachment;
  labels.borrowed_count_ = header.count;
  for (std::size_t i = 0; i < header.count; ++i) {
    require_label_table(labels.length_of_first(i) <= labels.length_of_first(i + 1));
  }
  require_label_table(labels.saved_bytes() == attachment.size());
  return labels;
}

void Labels::detach() {
  if (borrowed_.empty()) return;
  ends_.resize(size());
  for (std::size_t i = 0; i < size(); ++i) ends_[i] = length_of_first(i + 1);
  reserve(text_offset + text_bytes());
  std::memcpy(buffer_.get(), borrowed_.data(), text_offset + text_bytes());
  borrowed_ = {};
}

std::uint32_t Labels::length_of_first(std::uint64_t count) const {
  if (count == 0) return 0;
  if (borrowed_.empty()) return ends_[count - 1];
  return detail::record_at<std::uint32_t>(borrowed_.last(size() * end_bytes),
                                          (count - 1) * end_bytes);
}

std::span<const std::uint8_t> Labels::bytes() {
  detach();
  slots_ = std::vector<std::uint32_t>();
  reserve(saved_bytes());
  const LabelsHeader header{.count = static_cast<std::uint32_t>(size())};
  std::memcpy(buffer_.get(), &header, sizeof header);
  std::copy_n(reinterpret_cast<const char*>(ends_.data()), size() * end_bytes,
              buffer_.get() + text_offset + text_bytes());
  return {reinterpret_cast<const std::uint8_t*>(buffer_.get()), saved_bytes()};
}

std::uint64_t Labels::saved_bytes() const {
  return text_offset + text_bytes() + size() * end_bytes;
}

std::string_view Labels::operator[](std::uint64_t number) const {
  const char* const attachment =
      borrowed_.empty() ? buffer_.get() : reinterpret_cast<const char*>(borrowed_.data());
  const std::uint32_t start = length_of_first(number);
  return {attachment + text_offset + start, length_of_first(number + 1) - start};
}

void Labels::reserve(std::size_t bytes) {
  if (bytes <= buffer_bytes_) return;
  const std::size_t roomy = bytes + bytes / 4;
  char* const old = buffer_.release();
  char* const grown = static_cast<char*>(std::realloc(old, roomy));
  buffer_.reset(grown != nullptr ? grown : old);
  if (grown == nullptr) throw std::bad_alloc();
  buffer_bytes_ = roomy;
}

std::uint32_t& Labels::slot_of(std::string_view label) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = detail::digest_of(label, 0).low & mask;
  while (slots_[slot] != 0 && (*this)[slots_[slot] - 1] != label) slot = (slot + 1) & mask;
  return slots_[slot];
}

std::uint64_t Labels::number_of(std::string_view label) {
  detach();
  if (const std::size_t roomy = size() * 3 / 2 + 2; slots_.size() < roomy) {
    slots_ = std::vector<std::uint32_t>();  // not both tables at once
    slots_.assign(std::bit_ceil(roomy), 0);
    for (std::uint32_t i = 0; i < size(); ++i) slot_of((*this)[i]) = i + 1;
  }
  std::uint32_t& slot = slot_of(label);
  if (slot == 0) {
    if (size() == max_count || text_bytes() + label.size() > max_text_bytes) {
      throw CapacityError("a map holds at most 2^30 distinct labels, of under 4 GiB in all");
    }
    reserve(text_offset + text_bytes() + label.size());
    label.copy(buffer_.get() + text_offset + text_bytes(), label.size());
    ends_.push_back(static_cast<std::uint32_t>(text_bytes() + label.size()));
    slot = static_cast<std::uint32_t>(size());
  }
  return slot - 1;
}

}  // namespace keyless::cli
