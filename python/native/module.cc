// The module mpcmatch._native. python/mpcmatch/_native.pyi describes what it offers.

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

#include <absl/hash/hash.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "mpcctl/commands/commands.h"
#include "mpcctl/commands/connect.h"
#include "python/native/work.h"

namespace mpcmatch::python {
namespace {

namespace py = pybind11;
using pybind11::literals::operator""_a;

// A message may hold a path, which need not be UTF-8.
py::str ToStr(std::string_view bytes) {
  Buffer text;
  AppendAsText(bytes, text);
  return {text.size() == 0 ? "" : text.data(), text.size()};
}

py::tuple ToTuple(const absl::Status& status) {
  return py::make_tuple(absl::StatusCodeToString(status.code()), ToStr(Cat(status.message())));
}

template <typename T>
T Unwrap(absl::StatusOr<T> result) {
  if (result.ok()) return *std::move(result);
  const py::object error =
      py::module_::import("mpcmatch._errors").attr("from_status")(*ToTuple(result.status()));
  PyErr_SetObject(py::type::of(error).ptr(), error.ptr());
  throw py::error_already_set();
}

// The GIL keeps two threads from parsing at once, which getopt would not survive.
absl::StatusOr<Arguments> ParseCommand(std::string_view name, std::vector<std::string> words) {
  const auto command = std::ranges::find(Commands(), name, &Command::name);
  if (command == Commands().end()) return absl::UnimplementedError(Cat(name));
  return Arguments::Parse(std::move(words), command->Flags());
}

// The path that a call reads its text from is added to `words`.
absl::StatusOr<MemoryText> AdoptText(std::optional<int> descriptor,
                                     std::vector<std::string>& words) {
  if (!descriptor) return MemoryText();
  const int copy = fcntl(*descriptor, F_DUPFD_CLOEXEC, 0);
  if (copy < 0) return ErrnoError(errno, "the text");
  return MemoryText(File(copy, words.emplace_back(Cat("/proc/self/fd/", copy))));
}

std::shared_ptr<Call> StartSearch(std::shared_ptr<Client> client, std::vector<std::string> words,
                                  std::optional<int> text, std::vector<std::string> patterns,
                                  std::vector<std::string> names) {
  MemoryText memory_text = Unwrap(AdoptText(text, words));
  SearchOrder order = {Unwrap(ParseCommand("submit", std::move(words))), std::move(patterns),
                       std::move(names), std::move(client)};
  return Unwrap(Call::Start(
      [order = std::move(order)](Call& call) mutable { return Search(std::move(order), call); },
      std::move(memory_text)));
}

std::shared_ptr<Call> StartCommand(std::shared_ptr<Client> client, const std::string& command,
                                   std::vector<std::string> words, std::optional<int> text) {
  MemoryText memory_text = Unwrap(AdoptText(text, words));
  auto work = [client = std::move(client), command,
               arguments = Unwrap(ParseCommand(command, std::move(words)))](Call& call) {
    return command == "load" ? Load(arguments, *client, call) : Manage(command, arguments, *client);
  };
  return Unwrap(Call::Start(std::move(work), std::move(memory_text)));
}

// `words` are flags of `load`, which has all that concern a connection.
absl::StatusOr<std::shared_ptr<Client>> MakeClient(const std::optional<std::string>& address,
                                                   const std::string& token,
                                                   std::vector<std::string> words) {
  MPC_ASSIGN_OR_RETURN(const Arguments arguments, ParseCommand("load", std::move(words)));
  MPC_ASSIGN_OR_RETURN(ClientOptions options, ReadClientOptions(arguments));
  options.access.token = token;
  if (address) options.address = *address;
  return Client::Create(options);
}

// Matches often have the same few texts, so a small cache spares most of the objects.
py::list ToList(const Buffer& offsets, const Buffer& data, bool binary) {
  struct Cached {
    std::string_view bytes;
    PyObject* object = nullptr;  // The list owns it.
  };
  std::array<Cached, 1024> cache;
  const std::span<const int64_t> ends = offsets.As<const int64_t>();
  py::list list(ends.size() - 1);
  for (size_t i = 0; i + 1 < ends.size(); ++i) {
    const std::string_view bytes = data.bytes().substr(ends[i], ends[i + 1] - ends[i]);
    Cached& cached = cache[absl::Hash<std::string_view>()(bytes) % cache.size()];
    if (cached.object != nullptr && cached.bytes == bytes) {
      Py_INCREF(cached.object);
    } else {
      const auto make = binary ? PyBytes_FromStringAndSize : PyUnicode_FromStringAndSize;
      cached = {bytes, make(bytes.data(), static_cast<Py_ssize_t>(bytes.size()))};
      if (cached.object == nullptr) throw py::error_already_set();
    }
    PyList_SET_ITEM(list.ptr(), i, cached.object);
  }
  return list;
}

void DefineBuffer(py::module_& module) {
  py::class_<Buffer>(module, "Buffer", py::buffer_protocol())
      .def("__len__", &Buffer::size)
      .def_buffer([](const Buffer& buffer) {
        // Arrow takes a null pointer for a missing buffer.
        alignas(int64_t) static uint8_t nothing = 0;
        return py::buffer_info(
            buffer.size() == 0 ? &nothing : reinterpret_cast<uint8_t*>(buffer.data()),
            static_cast<py::ssize_t>(buffer.size()));
      });
  module.def("to_list", ToList, "offsets"_a, "data"_a, "binary"_a);
}

void DefineNews(py::module_& module) {
  py::class_<News>(module, "News")
      .def_property_readonly("warnings",
                             [](const News& news) {
                               py::list list;
                               for (const std::string& line : news.warnings)
                                 list.append(ToStr(line));
                               return list;
                             })
      .def_property_readonly("faults",
                             [](const News& news) {
                               py::list list;
                               for (const absl::Status& fault : news.faults)
                                 list.append(ToTuple(fault));
                               return list;
                             })
      .def_readonly("opened", &News::opened)
      .def_readonly("job_id", &News::job_id)
      .def_readonly("has_rows", &News::has_rows)
      .def_property_readonly("outcome", [](const News& news) {
        return news.outcome ? py::object(ToTuple(*news.outcome)) : py::none();
      });
}

void DefineCall(py::module_& module) {
  py::class_<Call, std::shared_ptr<Call>>(module, "Call")
      .def("fileno", &Call::descriptor)
      .def("take_news", &Call::TakeNews)
      .def("take_rows", [](Call& call) { return call.TakeRows().Release(); })
      .def("keep_all_rows", &Call::KeepAllRows)
      .def("report", [](const Call& call) { return ToStr(call.report()); })
      .def("stop", [](Call& call) { call.Stop(absl::CancelledError("it has been stopped")); });
  module.def("search", StartSearch, "client"_a, "words"_a, "text"_a, "patterns"_a, "names"_a);
  module.def("command", StartCommand, "client"_a.none(false), "name"_a, "words"_a, "text"_a);
  module.def(
      "stop_all", [](double seconds) { Call::StopAll(absl::Seconds(seconds)); }, "seconds"_a);
}

void DefineClient(py::module_& module) {
  py::class_<Client, std::shared_ptr<Client>> client(module, "Client");
  module.def(
      "connect",
      [](const std::optional<std::string>& address, const std::string& token,
         std::vector<std::string> words) {
        return Unwrap(MakeClient(address, token, std::move(words)));
      },
      "address"_a, "token"_a, "words"_a);
}

}  // namespace
}  // namespace mpcmatch::python

PYBIND11_MODULE(_native, module) {
  // Debian's Abseil otherwise enters every lock, gRPC's too, in one graph for the whole process.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  module.attr("version") = std::string(mpcmatch::Version());
  mpcmatch::python::DefineBuffer(module);
  mpcmatch::python::DefineNews(module);
  mpcmatch::python::DefineClient(module);
  mpcmatch::python::DefineCall(module);
}
