#!/usr/bin/env bash
# Installs what the build needs beyond Rust. Where there is no apt-get, it says what to install.
# With --with-rocq it also installs coqc, which only the tests need.
set -euo pipefail

if ! command -v cargo >/dev/null; then
  echo "bscheck needs Rust, and cargo is not on the PATH: see https://rustup.rs" >&2
  exit 1
fi

missing=()
# Linking needs the C library's development files, not only the compiler.
if ! command -v cc >/dev/null || ! echo '#include <stdio.h>' | cc -E - >/dev/null 2>&1; then
  missing+=(gcc libc6-dev)
fi
# The z3-sys crate links the C++ library, which comes with the C++ compiler.
command -v c++ >/dev/null || missing+=(g++)
command -v pkg-config >/dev/null || missing+=(pkg-config)
if [ -z "${Z3_LIBRARY_PATH_OVERRIDE:-}" ] && ! pkg-config --exists z3 2>/dev/null; then
  missing+=(libz3-dev)
fi
if [ "${1:-}" = --with-rocq ] && ! command -v coqc >/dev/null; then
  missing+=(coq)
fi
[ ${#missing[@]} -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
  cat >&2 <<MESSAGE
bscheck needs C and C++ compilers, pkg-config, and Z3 with its development files.
Its tests also need Rocq's coqc: see https://rocq-prover.org/install
Missing, by their Debian names: ${missing[*]}
  Fedora  sudo dnf install gcc gcc-c++ pkgconf-pkg-config z3-devel
  Arch    sudo pacman -S gcc pkgconf z3
  macOS   xcode-select --install; brew install pkgconf z3
Or compile Z3 too, with CMake: cargo build --release --features vendored
MESSAGE
  exit 1
fi

as_root=(env DEBIAN_FRONTEND=noninteractive)
if [ "$(id -u)" != 0 ]; then
  if ! command -v sudo >/dev/null; then
    echo "As root, run: apt-get update && apt-get install ${missing[*]}" >&2
    exit 1
  fi
  as_root=(sudo "${as_root[@]}")
fi
echo "Installing ${missing[*]}" >&2
# One unreachable repository fails the update; the install says whether that matters.
"${as_root[@]}" apt-get update -qq >&2 || true
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
