#include "packed/packed_engine.hpp"
#include "packed/packed_reader.hpp"

namespace keyless::detail {
namespace {

template <class KeyView>
class PackedView : public Reader<KeyView> {
 public:
  explicit PackedView(const std::shared_ptr<const Container>& file)
      : Reader<KeyView>(file->header().plan, file->header().seed), table_(file) {
    this->size_ = file->header().size;
  }

 protected:
  static void settle() {}
  static Word queue_bytes() { return 0; }

  MappedSegmentTable table_;
};

}  // namespace

template <class KeyView>
std::unique_ptr<Reader<KeyView>> make_packed_view(const std::shared_ptr<const Container>& file,
                                                  KernelSet kernels) {
  return with_kernels(kernels, [&]<class K>(K) -> std::unique_ptr<Reader<KeyView>> {
    return std::make_unique<PackedReader<K, KeyView, PackedView<KeyView>>>(file);
  });
}

template std::unique_ptr<Reader<std::uint64_t>> make_packed_view(
    const std::shared_ptr<const Container>&, KernelSet);
template std::unique_ptr<Reader<std::string_view>> make_packed_view(
    const std::shared_ptr<const Container>&, KernelSet);

}  // namespace keyless::detail
