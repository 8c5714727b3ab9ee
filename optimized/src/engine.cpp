#include "engine.hpp"

#include <string>

#include <keyless/errors.hpp>

#include "packed/packed_engine.hpp"
#include "stable/stable_engine.hpp"

namespace keyless::detail {
namespace {

void require_kernels(KernelSet kernels) {
  if (cpu_supports(kernels)) return;
  throw ArgumentError("this CPU cannot run the " + std::string(name_of(kernels)) + " kernels");
}

template <class Failure>
void require_key_kind(const Plan& plan, KeyKind wanted) {
  if (plan.shape.keys == wanted) return;
  throw Failure("the map has " + std::string(name_of(plan.shape.keys)) + " keys, not " +
                std::string(name_of(wanted)) + " keys");
}

}  // namespace

template <class KeyView>
std::unique_ptr<Engine<KeyView>> make_engine(const Plan& plan, std::uint64_t seed,
                                             KernelSet kernels) {
  validate(plan);
  require_kernels(kernels);
  require_key_kind<ArgumentError>(plan, kind_of<KeyView>);
  if (is_stable(plan.shape)) return stable::make_stable_engine<KeyView>(plan, seed, kernels);
  return make_packed_engine<KeyView>(plan, seed, SegmentTable(plan, seed), kernels);
}

template <class KeyView>
std::unique_ptr<Engine<KeyView>> load_engine(const Container& file, KernelSet kernels) {
  const FileHeader& header = file.header();
  require_kernels(kernels);
  return file.naming_path([&] {
    require_key_kind<FormatError>(header.plan, kind_of<KeyView>);
    file.check_sections();
    auto engine =
        is_stable(header.plan.shape)
            ? stable::load_stable_engine<KeyView>(file, kernels)
            : make_packed_engine<KeyView>(header.plan, header.seed, SegmentTable(file), kernels);
    require_size(header.size, engine->size());
    return engine;
  });
}

template <class KeyView>
std::unique_ptr<Reader<KeyView>> view_engine(const std::shared_ptr<const Container>& file,
                                             KernelSet kernels) {
  require_kernels(kernels);
  const Plan& plan = file->header().plan;
  return file->naming_path([&] {
    require_key_kind<FormatError>(plan, kind_of<KeyView>);
    return is_stable(plan.shape) ? stable::make_stable_view<KeyView>(file, kernels)
                                 : make_packed_view<KeyView>(file, kernels);
  });
}

template std::unique_ptr<Engine<std::uint64_t>> make_engine(const Plan&, std::uint64_t, KernelSet);
template std::unique_ptr<Engine<std::string_view>> make_engine(const Plan&, std::uint64_t,
                                                               KernelSet);
template std::unique_ptr<Engine<std::uint64_t>> load_engine(const Container&, KernelSet);
template std::unique_ptr<Engine<std::string_view>> load_engine(const Container&, KernelSet);
template std::unique_ptr<Reader<std::uint64_t>> view_engine(const std::shared_ptr<const Container>&,
                                                            KernelSet);
template std::unique_ptr<Reader<std::string_view>> view_engine(
    const std::shared_ptr<const Container>&, KernelSet);

}  // namespace keyless::detail
