# shellcheck shell=bash
# The Debian 12 packages that each task needs, and a way to get them. Source this file.
# shellcheck disable=SC2034

BUILD_PACKAGES=(
  g++ cmake ninja-build ccache mold pkg-config
  libgrpc++-dev libprotobuf-dev protobuf-compiler protobuf-compiler-grpc grpc-proto
  libabsl-dev libspdlog-dev libcli11-dev libssl-dev libsqlite3-dev libpq-dev libxxhash-dev
  libhwy-dev libfftw3-dev prometheus-cpp-dev libmicrohttpd-dev
  libisal-dev libdeflate-dev libzstd-dev liblzma-dev libbz2-dev zlib1g-dev
  liblz4-dev libarchive-dev libicu-dev
)
TEST_PACKAGES=(
  libgtest-dev libgmock-dev python3 python3-pytest python3-grpcio python3-protobuf openssl zstd
  iproute2 libarchive-tools libre2-dev libedlib-dev postgresql-15
  man-db groff-base zsh fish seqkit yara dpkg-dev file
  chromium chromium-driver python3-selenium fonts-dejavu-core
)
PYTHON_PACKAGES=(python3-dev python3-venv)
PACKAGING_PACKAGES=(dpkg-dev file)
LINT_PACKAGES=(git clang-format-16 clang-tidy-16 shellcheck flake8 mypy)
SANITIZER_PACKAGES=(clang-16 libclang-rt-16-dev)
ARM64_PACKAGES=(g++-aarch64-linux-gnu qemu-user)
BENCH_PACKAGES=(
  libhyperscan-dev libre2-dev ugrep seqkit time xz-utils python3-matplotlib
  smalt-examples linux-source-6.1 wamerican-insane python3-biopython git tabix emboss iproute2
)

# install_packages NAME... installs those that are missing, through sudo if need be.
install_packages() {
  local package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "not a Debian system; going on as if these were installed: $*" >&2
    return
  fi
  local installed
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq </dev/null >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" </dev/null >&2
}
