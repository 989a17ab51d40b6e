# shellcheck shell=bash
# Defines `make_sysroot`. Source this file.

# make_sysroot ARCHITECTURE FOLDER PACKAGE... unpacks Debian's packages for another processor, and
# all that they depend on, into FOLDER. Installing them could displace the host's own packages, so
# apt gets a state of its own here, in which nothing is installed. That needs no root either.
make_sysroot() {
  local architecture=$1 folder=$2 state=$2.apt file
  shift 2
  [[ $(cat "$folder/packages" 2>/dev/null) != "$*" ]] || return 0
  echo "unpacking the libraries for $architecture into $folder" >&2
  rm -rf "$folder" "$state"
  mkdir -p "$folder" "$state/lists/partial" "$state/archives/partial"
  touch "$state/status"
  local apt=(apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
    -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update </dev/null >&2
  "${apt[@]}" install -y --download-only --no-install-recommends "$@" </dev/null >&2
  for file in "$state"/archives/*.deb; do dpkg-deb --extract "$file" "$folder"; done
  # An absolute link would lead out of the folder.
  while IFS= read -r -d '' file; do
    ln -sfnr "$folder$(readlink "$file")" "$file"
  done < <(find "$folder" -type l -lname '/*' -print0)
  rm -rf "$state"
  echo "$*" >"$folder/packages"
}
