# Sourced by the scripts that install what they need.

has() { command -v "$1" >/dev/null; }

# Installs the given Debian packages, if any, and says so first.
apt_install() {
  (($# > 0)) || return 0
  if ! has apt-get; then
    echo "This needs $*, and there is no apt to install with. Install them, and try again." >&2
    exit 1
  fi

  echo "Installing with apt, because they are needed and missing: $*"
  local as_root=(env DEBIAN_FRONTEND=noninteractive) policy=/usr/sbin/policy-rc.d
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  (
    # The packages would start servers on their usual ports. The tests start their own.
    if [[ ! -e $policy ]]; then
      trap '"${as_root[@]}" rm -f "$policy"' EXIT
      printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" install -m 755 /dev/stdin "$policy"
    fi
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq --yes --no-install-recommends "$@" >/dev/null
  )
}
