#include "segments/lazy_segments.hpp"
#include "stable/segment_file.hpp"
#include "stable/stable_reader.hpp"

namespace keyless::detail::stable {
namespace {

template <class KeyView>
class MappedSegments : public Reader<KeyView> {
 public:
  MappedSegments(const std::shared_ptr<const Container>& file, KernelSet kernels)
      : Reader<KeyView>(file->header().plan, file->header().seed),
        hashes_(file->header().plan, file->header().seed),
        kernels_(kernels),
        segments_(file) {
    stable::check_section_sizes(*file);
    this->size_ = file->header().size;
  }

 protected:
  [[nodiscard]] Word segments_bytes() const { return segments_.memory_bytes(bytes_beside_part); }

  Hashes hashes_;
  KernelSet kernels_;
  LazySegments<Segment, view_segment> segments_;
};

}  // namespace

template <class KeyView>
std::unique_ptr<Reader<KeyView>> make_stable_view(const std::shared_ptr<const Container>& file,
                                                  KernelSet kernels) {
  return std::make_unique<StableReader<KeyView, MappedSegments<KeyView>>>(file, kernels);
}

template std::unique_ptr<Reader<std::uint64_t>> make_stable_view(
    const std::shared_ptr<const Container>&, KernelSet);
template std::unique_ptr<Reader<std::string_view>> make_stable_view(
    const std::shared_ptr<const Container>&, KernelSet);

}  // namespace keyless::detail::stable
