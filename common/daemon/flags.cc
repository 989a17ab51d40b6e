#include "common/daemon/flags.h"

#include <cstdio>
#include <cstdlib>

#include <CLI/CLI.hpp>

#include "common/daemon/man_page.h"
#include "common/daemon/process.h"

namespace mpcmatch {
namespace {

void AddFlag(CLI::App& app, const Flag& flag) {
  CLI::Option* option = std::visit(
      [&](auto* value) { return app.add_option(flag.name, *value, flag.help); }, flag.value);
  option->type_name(flag.value_name);
  if (std::holds_alternative<std::string*>(flag.value)) {
    option->capture_default_str();
    return;
  }
  option->transform(CLI::Validator(
      [size = std::holds_alternative<uint64_t*>(flag.value)](std::string& text) -> std::string {
        const absl::StatusOr<uint64_t> value = ParseSize(text);
        if (size && !value.ok()) return std::string(value.status().message());
        if (!value.ok() || *value == 0) return Cat(Quote(text), " is not a positive number");
        if (size) text = Cat(*value);
        return "";
      },
      ""));
  if (std::holds_alternative<uint32_t*>(flag.value)) option->capture_default_str();
}

std::vector<Flag> CommonFlags(DaemonFlags& flags) {
  Access& access = flags.access;
  return {
      {"--listen", "HOST:PORT", "Where to serve gRPC; port 0 takes a free one", &flags.listen},
      {"--data-dir", "DIR", "Where to keep data; required, and made if absent", &flags.data_dir},
      {"--http-listen", "HOST:PORT", "Serve /healthz, /metrics and a coordinator's web page here",
       &flags.http_listen},
      {"--token-file", "FILE", "The cluster's token; or set MPC_TOKEN", &access.token_file},
      {"--tls-cert", "FILE", "Serve TLS with this PEM certificate", &access.tls_cert},
      {"--tls-key", "FILE", "Its private key", &access.tls_key},
      {"--tls-ca", "FILE", "Check other daemons against this authority", &access.tls_ca},
  };
}

}  // namespace

int DaemonMain(int argc, char** argv, const DaemonProgram& program, DaemonFlags& common,
               const std::function<absl::Status()>& run) {
  const auto fail = [&](std::string_view message) {
    std::fputs(Cat(program.name, ": ", message, "\n").c_str(), stderr);
    return 2;
  };
  CLI::App app(program.summary, program.name);
  app.set_version_flag("--version", Cat(program.name, " ", Version()));
  bool man = false;
  app.add_flag("--man", man, "Print the man page, which `man -l -` shows");
  app.footer(Cat("Examples:\n", program.examples));
  for (const Flag& flag : program.flags) AddFlag(app, flag);
  for (const Flag& flag : CommonFlags(common)) AddFlag(app, flag);
  app.add_flag("--insecure", common.insecure, "Listen beyond loopback without a token");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    return fail(Cat(error.what(), "; see --help"));
  }
  if (man) {
    std::fputs(DaemonManPage(program, app).c_str(), stdout);
    return std::fflush(stdout) == 0 && std::ferror(stdout) == 0 ? 0 : fail("cannot write the page");
  }
  if (common.data_dir.empty()) return fail("--data-dir is required; see --help");
  if (const char* token = std::getenv("MPC_TOKEN")) common.access.token = token;

  PrepareDaemonProcess();
  const absl::Status status = run();
  return status.ok() ? 0 : fail(Cat(status.message()));
}

}  // namespace mpcmatch
