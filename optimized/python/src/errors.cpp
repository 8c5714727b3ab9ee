#include "errors.hpp"

#include <cmath>
#include <cstring>
#include <new>

#include <keyless/errors.hpp>

namespace keyless::python {
namespace {

// They live as long as the process.
PyObject* capacity_error = nullptr;
PyObject* format_error = nullptr;
PyObject* absent_key_warning = nullptr;

PyObject* add_class(nb::module_& module, const char* name, PyObject* base, const char* doc) {
  PyObject* added = PyErr_NewExceptionWithDoc(name, doc, base, nullptr);
  if (added == nullptr) throw nb::python_error();
  module.attr(std::strchr(name, '.') + 1) = nb::handle(added);
  return added;
}

/// With a `code`, `OSError` chooses its own subclass, such as `FileNotFoundError`.
void set_error(PyObject* type, const std::exception& error, int code = 0) {
  // A message may quote a path or a key, which need not be UTF-8.
  const auto length = static_cast<Py_ssize_t>(std::strlen(error.what()));
  nb::object value = nb::steal(PyUnicode_DecodeUTF8(error.what(), length, "backslashreplace"));
  if (value.is_valid() && code != 0) value = nb::steal(Py_BuildValue("(iO)", code, value.ptr()));
  if (value.is_valid()) PyErr_SetObject(type, value.ptr());
}

/// The library's message for a value that is too wide does not say how Python gets more bits.
void set_refusal(const ArgumentError& refusal) {
  if (std::strstr(refusal.what(), " is too wide: value_bits is ") == nullptr) {
    return set_error(PyExc_ValueError, refusal);
  }
  PyErr_Format(PyExc_ValueError,
               "%s. Make the map with a dtype and value_bits that hold it, or give value_bits to "
               "shrink()",
               refusal.what());
}

}  // namespace

void bind_errors(nb::module_& module) {
  capacity_error = add_class(module, "keyless.CapacityError", PyExc_OverflowError,
                             "The map has no room for the key or the batch.");
  format_error = add_class(module, "keyless.FormatError", PyExc_ValueError,
                           "The file is damaged, is not a map, or needs a newer keyless.");
  absent_key_warning = add_class(module, "keyless.AbsentKeyWarning", PyExc_UserWarning,
                                 "The map takes over 1% of absent keys for present ones.");
  nb::register_exception_translator(
      [](const std::exception_ptr& error, void*) { set_python_error(error); });
}

void set_python_error(const std::exception_ptr& error) noexcept {
  try {
    std::rethrow_exception(error);
  } catch (nb::python_error& raised) {
    raised.restore();
  } catch (const CapacityError& full) {
    set_error(capacity_error, full);
  } catch (const FormatError& damage) {
    set_error(format_error, damage);
  } catch (const ArgumentError& refusal) {
    set_refusal(refusal);
  } catch (const IoError& failure) {
    set_error(PyExc_OSError, failure, failure.code().value());
  } catch (const std::bad_alloc&) {
    PyErr_SetString(PyExc_MemoryError, "the system has too little memory for the map");
  } catch (const std::exception& other) {
    set_error(PyExc_RuntimeError, other);
  }
}

void warn_of_absent_keys(SharedMap& shared, int depth) {
  if (shared.warned) return;
  const double rate =
      shared.briefly<Use::read>([](const AnyMap& map) { return map.false_positive_rate(); });
  if (rate <= 0.01) return;
  if (PyErr_WarnFormat(absent_key_warning, depth,
                       "this map takes about %ld%% of absent keys for present ones: it would give "
                       "them another key's value, or overwrite or erase that key. Pass only keys "
                       "that you inserted, or build or shrink it with check_bits=16",
                       std::lround(100 * rate)) < 0) {
    throw nb::python_error();
  }
  shared.warned = true;
}

}  // namespace keyless::python
