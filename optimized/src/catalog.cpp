#include "catalog.hpp"

#include <algorithm>
#include <array>

#include <keyless/errors.hpp>

#include "growing/budget.hpp"
#include "growing/growing_engine.hpp"
#include "growing/growing_planner.hpp"
#include "packed/budget.hpp"
#include "packed/packed_engine.hpp"
#include "packed/packed_planner.hpp"
#include "segments/records.hpp"
#include "stable/budget.hpp"
#include "stable/stable_engine.hpp"
#include "stable/stable_planner.hpp"

namespace keyless::detail {
namespace {

template <template <class> class Maps, class KeyView>
constexpr Makers<KeyView> makers(decltype(Makers<KeyView>::make_part) part_maker = nullptr) {
  return {Maps<KeyView>::make, Maps<KeyView>::load, Maps<KeyView>::view, part_maker};
}

/// IncrementalMap and DynamicMap are one engine, with different plans.
constexpr EngineRow packed_row(EngineKind kind, std::string_view name, bool erases) {
  return {.kind = kind,
          .name = name,
          .least_value_bits = 1,
          .most_value_bits = max_word_value_bits,
          .erases = erases,
          .geometry = packed::packed_geometry,
          .one_round_plan = packed::packed_one_round_plan,
          .plan = packed::packed_plan,
          .validate = packed::validate_packed,
          .budget_bits = packed::packed_budget_bits,
          .false_positive_rate = packed::false_positive_rate,
          .reserve_limit = packed::reserve_limit,
          .shrunk_plan = nullptr,
          .integers = makers<packed::Maps, std::uint64_t>(packed::make_part<std::uint64_t>),
          .strings = makers<packed::Maps, std::string_view>(packed::make_part<std::string_view>)};
}

/// In the order of their numbers, from 1.
constexpr std::array engines{packed_row(EngineKind::incremental, "incremental", /*erases=*/false),
                             EngineRow{.kind = EngineKind::stable,
                                       .name = "stable",
                                       .least_value_bits = 1,
                                       .most_value_bits = max_stable_value_bits,
                                       .erases = false,
                                       .geometry = stable::stable_geometry,
                                       .one_round_plan = stable::stable_one_round_plan,
                                       .plan = stable::stable_plan,
                                       .validate = stable::validate_stable,
                                       .budget_bits = stable::stable_budget_bits,
                                       .false_positive_rate = stable::false_positive_rate,
                                       .reserve_limit = nullptr,
                                       .shrunk_plan = nullptr,
                                       .integers = makers<stable::Maps, std::uint64_t>(),
                                       .strings = makers<stable::Maps, std::string_view>()},
                             packed_row(EngineKind::dynamic, "dynamic", /*erases=*/true),
                             EngineRow{.kind = EngineKind::growing,
                                       .name = "growing",
                                       .least_value_bits = 0,
                                       .most_value_bits = max_word_value_bits,
                                       .erases = true,
                                       .geometry = growing::growing_plan,
                                       .one_round_plan = growing::growing_plan,
                                       .plan = growing::growing_plan,
                                       .validate = growing::validate_growing,
                                       .budget_bits = growing::growing_budget_bits,
                                       .false_positive_rate = growing::false_positive_rate,
                                       .reserve_limit = nullptr,
                                       .shrunk_plan = growing::shrunk_plan,
                                       .integers = makers<growing::Maps, std::uint64_t>(),
                                       .strings = makers<growing::Maps, std::string_view>()}};

constexpr auto engine_kinds = [] {
  std::array<EngineKind, engines.size()> kinds{};
  std::ranges::transform(engines, kinds.begin(), &EngineRow::kind);
  return kinds;
}();
static_assert(std::ranges::is_sorted(engine_kinds) &&
              static_cast<std::size_t>(engine_kinds.back()) == engines.size());

/// Throws `Failure` unless the plan is for this type of key.
template <class KeyView, class Failure>
const Makers<KeyView>& makers_for(const Plan& plan, KernelSet kernels) {
  if (!cpu_supports(kernels)) {
    throw ArgumentError("this CPU cannot run the " + std::string(name_of(kernels)) + " kernels");
  }
  if (plan.shape.keys != kind_of<KeyView>) {
    throw Failure("the map has " + std::string(name_of(plan.shape.keys)) + " keys, not " +
                  std::string(name_of(kind_of<KeyView>)) + " keys");
  }
  if constexpr (kind_of<KeyView> == KeyKind::integer) {
    return row_of(plan.shape.engine).integers;
  } else {
    return row_of(plan.shape.engine).strings;
  }
}

/// The header of a whole map, which a part of one is not.
void validate_map_header(const Container& file) {
  validate_header(file);
  const Part part = file.header().part;
  if (part.count == 0) return;
  file.naming_path([&] {
    throw FormatError("the file is part " + std::to_string(part.number) + " of " +
                      std::to_string(part.count) + " of a map; join the parts first");
  });
}

}  // namespace

const EngineRow& row_of(EngineKind engine) {
  const auto number = static_cast<std::size_t>(engine);
  if (number - 1 >= engines.size()) require_range("engine", number, 1, engines.size());
  return engines[number - 1];
}

void validate(const Shape& shape) {
  const EngineRow& row = row_of(shape.engine);
  validate_keys(shape);
  if (shape.value_bits > row.most_value_bits && shape.value_bits <= max_stable_value_bits) {
    throw ArgumentError("value_bits is " + std::to_string(shape.value_bits) +
                        ", but must be from " + std::to_string(row.least_value_bits) + " to " +
                        std::to_string(row.most_value_bits) + "; the stable engine takes more");
  }
  require_range("value_bits", shape.value_bits, row.least_value_bits, row.most_value_bits);
}

void validate(const Plan& plan) {
  validate(plan.shape);
  validate_schedule(plan);
  row_of(plan.shape.engine).validate(plan);
}

void validate_header(const Container& file) {
  const FileHeader& header = file.header();
  file.naming_path([&] {
    try {
      validate(header.plan);
    } catch (const ArgumentError& error) {
      throw_damaged(std::string("in its header, ") + error.what());
    }
    require(header.size <= header.plan.capacity(), "its size is above its capacity");
  });
}

Plan make_plan(const Shape& shape) {
  validate(shape);
  return row_of(shape.engine).plan(shape);
}

Plan make_one_round_plan(const Shape& shape) {
  validate(shape);
  return row_of(shape.engine).one_round_plan(shape);
}

Plan plan_with_rounds(const Shape& shape, std::vector<Round> rounds) {
  validate(shape);
  Plan plan = row_of(shape.engine).geometry(shape);
  plan.rounds = std::move(rounds);
  validate(plan);
  return plan;
}

std::uint64_t budget_bits(const Plan& plan) { return row_of(plan.shape.engine).budget_bits(plan); }

template <class KeyView>
std::unique_ptr<Engine<KeyView>> make_engine(const Plan& plan, std::uint64_t seed,
                                             KernelSet kernels) {
  validate(plan);
  return makers_for<KeyView, ArgumentError>(plan, kernels).make(plan, seed, kernels);
}

template <class KeyView>
std::unique_ptr<PartEngine<KeyView>> make_part(const Plan& plan, std::uint64_t seed,
                                               SegmentRange range) {
  const KernelSet kernels = best_kernel_set();
  return makers_for<KeyView, ArgumentError>(plan, kernels).make_part(plan, seed, range, kernels);
}

template <class KeyView>
std::unique_ptr<Engine<KeyView>> load_engine(const Container& file, KernelSet kernels) {
  validate_map_header(file);
  return file.naming_path([&] {
    const auto load = makers_for<KeyView, FormatError>(file.header().plan, kernels).load;
    file.check_sections();
    auto engine = load(file, kernels);
    require_size(file.header().size, engine->size());
    return engine;
  });
}

template <class KeyView>
std::unique_ptr<Reader<KeyView>> view_engine(const std::shared_ptr<const Container>& file,
                                             KernelSet kernels) {
  validate_map_header(*file);
  return file->naming_path([&] {
    return makers_for<KeyView, FormatError>(file->header().plan, kernels).view(file, kernels);
  });
}

template std::unique_ptr<Engine<std::uint64_t>> make_engine(const Plan&, std::uint64_t, KernelSet);
template std::unique_ptr<Engine<std::string_view>> make_engine(const Plan&, std::uint64_t,
                                                               KernelSet);
template std::unique_ptr<PartEngine<std::uint64_t>> make_part(const Plan&, std::uint64_t,
                                                              SegmentRange);
template std::unique_ptr<PartEngine<std::string_view>> make_part(const Plan&, std::uint64_t,
                                                                 SegmentRange);
template std::unique_ptr<Engine<std::uint64_t>> load_engine(const Container&, KernelSet);
template std::unique_ptr<Engine<std::string_view>> load_engine(const Container&, KernelSet);
template std::unique_ptr<Reader<std::uint64_t>> view_engine(const std::shared_ptr<const Container>&,
                                                            KernelSet);
template std::unique_ptr<Reader<std::string_view>> view_engine(
    const std::shared_ptr<const Container>&, KernelSet);

}  // namespace keyless::detail

namespace keyless {

std::span<const EngineKind> all_engines() { return detail::engine_kinds; }

std::string_view name_of(EngineKind engine) { return detail::row_of(engine).name; }

}  // namespace keyless
