// keyless._core: the base class of `keyless.Map`, which keyless/_map.py completes.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>
#include <pthread.h>

#include <memory>
#include <string>

#include "batches.hpp"
#include "errors.hpp"
#include "items.hpp"
#include "parts.hpp"
#include "settings.hpp"

namespace keyless::python {
namespace {

template <class Make>
void construct(SharedMap* self, const Make& make) {
  std::construct_at(self, [&] {
    const WithoutGil others_run;
    return make();
  }());
}

void create(SharedMap* self, nb::handle settings) {
  const MapKind kind = kind_of(settings);
  const Options options = options_of(settings);
  construct(self, [&] { return AnyMap(kind, options); });
}

void read_file(SharedMap* self, const nb::bytes& path, bool view) {
  const std::string name = string_of(path);
  construct(self, [&] { return view ? AnyMap::open(name) : AnyMap::load(name); });
}

void read_bytes(SharedMap* self, const nb::bytes& file) {
  const auto bytes = std::as_bytes(std::span(file.c_str(), file.size()));
  construct(self, [&] { return AnyMap::from_bytes(bytes); });
}

void save(SharedMap& shared, const nb::bytes& path) {
  const std::string name = string_of(path);
  shared.at_length<Use::read>([&](const AnyMap& map) { map.save(name); });
}

nb::bytes to_bytes(SharedMap& shared) {
  const auto file = shared.at_length<Use::read>([](const AnyMap& map) { return map.to_bytes(); });
  return nb::bytes(file.data(), file.size());
}

void shrink(SharedMap& shared, std::optional<std::uint64_t> capacity,
            std::optional<unsigned> check_bits, std::optional<unsigned> value_bits) {
  shared.at_length<Use::write>([&](AnyMap& map) {
    map.shrink({.capacity = capacity, .check_bits = check_bits, .value_bits = value_bits});
  });
}

void reserve(SharedMap& shared, std::uint64_t capacity) {
  shared.at_length<Use::write>([&](AnyMap& map) { map.reserve(capacity); });
}

std::uint64_t memory_bytes(SharedMap& shared) {
  return shared.at_length<Use::read>([](const AnyMap& map) {
    return map.memory_bytes() + (map.labels().size() > 0 ? map.labels().saved_bytes() : 0);
  });
}

nb::bytes metadata(SharedMap& shared) {
  const auto text =
      shared.briefly<Use::read>([](const AnyMap& map) { return std::string(map.metadata()); });
  return nb::bytes(text.data(), text.size());
}

void set_metadata(SharedMap& shared, const nb::bytes& text) {
  const std::string copy = string_of(text);
  shared.briefly<Use::write>([&](AnyMap& map) { map.set_metadata(copy); });
}

void bind_facts(nb::class_<SharedMap>& map) {
  const auto fact = [&](const char* name, auto read) {
    map.def_prop_ro(name, [read](SharedMap& shared) { return shared.briefly<Use::read>(read); });
  };
  fact("_engine", [](const AnyMap& any) { return name_of(any.kind().engine); });
  fact("_key_kind", [](const AnyMap& any) { return name_of(any.kind().keys); });
  fact("_value_kind", [](const AnyMap& any) { return name_of(any.kind().values); });
  fact("_value_bits",
       [](const AnyMap& any) { return any.widens() ? 0 : any.options().value_bits; });
  fact("_capacity", [](const AnyMap& any) { return any.options().capacity; });
  fact("_label_count", [](const AnyMap& any) { return any.labels().size(); });
  map.def_prop_rw("_metadata", metadata, set_metadata).def_rw("_booleans", &SharedMap::booleans);
}

void bind(nb::module_& module) {
  if (::pthread_atfork(nullptr, nullptr, Turns::count_fork) != 0) throw std::bad_alloc();
  nb::set_leak_warnings(false);  // a daemon thread may hold a map at exit
  bind_errors(module);
  module.attr("version") = KEYLESS_VERSION;

  const auto optional = nb::arg().none();
  nb::class_<SharedMap> map(module, "Map", nb::type_slots(item_slots()));
  map.def("__init__", read_bytes)
      .def("__init__", read_file)
      .def("__init__", create)
      .def("get", get_or, nb::arg("key").none(), nb::arg("default").none() = nb::none(),
           "The key's value, or `default` if the key is certainly absent.")
      .def("_warn_of_absent_keys", warn_of_absent_keys)
      .def("_save", save)
      .def("_to_bytes", to_bytes)
      .def("_shrink", shrink, optional, optional, optional)
      .def("_reserve", reserve)
      .def("_memory_bytes", memory_bytes);
  bind_facts(map);
  bind_batches(module, map);
  bind_parts(module);
}

}  // namespace
}  // namespace keyless::python

// NOLINTNEXTLINE: the macro's own names and parameters
NB_MODULE(_core, module) { keyless::python::bind(module); }
