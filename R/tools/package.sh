#!/bin/sh
# Builds, installs and checks the R package, writing only under the current folder.
# Usage: package.sh tarball|install|check|install-git wgrid_VERSION.tar.gz
set -eu

project=$(cd "$(dirname "$0")/../.." && pwd)
tarball=$PWD/$2
library=$PWD/r-library
work=$PWD/r-work
R=${R:-R}
RSCRIPT=${RSCRIPT:-Rscript}

# R's own make must not inherit the variables of ours. It compiles in a new folder each time,
# which ccache, where it is used, should overlook.
MAKEFLAGS=-j$(getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
export MAKEFLAGS CCACHE_NOHASHDIR=1
unset MFLAGS MAKELEVEL

# logged NAME COMMAND...: shows the command's output only if it fails.
logged() {
  log=$work/$1.log
  shift
  "$@" >"$log" 2>&1 || {
    cat "$log" >&2
    return 1
  }
}

# copy_tree FROM TO: a writable copy, without links and without what a build left there.
copy_tree() {
  rm -rf "$2"
  mkdir -p "$2"
  (cd "$1" && find . \( -path ./src/core -o -name .deps -o -name .libs \) -prune -o -type f \
    ! -name '*.o' ! -name '*.lo' ! -name '*.so' ! -name Makevars ! -name .dirstamp -print |
    tar -cf - -T -) | (cd "$2" && tar -xf -)
  chmod -R u+w "$2"
}

can_build_vignette() {
  "$RSCRIPT" -e 'quit(status = !(requireNamespace("rmarkdown", quietly = TRUE) &&
    rmarkdown::pandoc_available()))'
}

# Gathers the package, with its own copy of the core, in $work/wgrid.
gather() {
  copy_tree "$project/R" "$work/wgrid"
  copy_tree "$project/src" "$work/wgrid/src/core"
}

# sum_of FIND_TESTS...: a checksum of those of the gathered files.
sum_of() {
  (cd "$work/wgrid" && find . -type f "$@" -exec cksum {} + | LC_ALL=C sort | cksum)
}

make_tarball() {
  gather
  vignettes=
  can_build_vignette || vignettes=--no-build-vignettes
  sources=$(sum_of)$vignettes
  if [ -f "$tarball" ] && [ "$sources" = "$(cat "$work/built" 2>/dev/null)" ]; then
    return
  fi
  echo "Building ${tarball##*/}${vignettes:+, without its vignette, which needs rmarkdown and pandoc}"
  (cd "$work" && logged build "$R" CMD build --no-manual $vignettes wgrid)
  mv "$work/${tarball##*/}" "$tarball"
  echo "$sources" >"$work/built"
}

# From the sources, which spares the vignette. WGRID_BUILT_CORE starts with the core's archive.
install_sources() {
  gather
  sources=$(sum_of ! -path './tests/*' ! -path './vignettes/*' ! -path './tools/*')
  [ -z "${WGRID_BUILT_CORE:-}" ] || sources="$sources $(cksum <"${WGRID_BUILT_CORE%% *}")"
  if [ -d "$library/wgrid" ] && [ "$sources" = "$(cat "$work/installed" 2>/dev/null)" ]; then
    return
  fi
  echo "Installing the R package into $library"
  mkdir -p "$library"
  rm -rf "$library/00LOCK-wgrid"
  logged install "$R" CMD INSTALL --no-byte-compile --library="$library" "$work/wgrid"
  echo "$sources" >"$work/installed"
}

check_tarball() {
  cd "$work"
  "$RSCRIPT" "$project/R/tools/check-as-cran.R" "$tarball"
}

# The repository is made from the sources as they are now, with the link as git holds it.
install_from_git() {
  repository=$work/repository
  rm -rf "$repository" "$work/git-library"
  mkdir -p "$work/git-library"
  copy_tree "$project/R" "$repository/R"
  copy_tree "$project/src" "$repository/src"
  ln -s ../../src "$repository/R/src/core"
  unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
  cd "$repository"
  logged git git init
  logged git git add .
  logged git git -c user.name=wgrid -c user.email=wgrid@localhost -c commit.gpgsign=false \
    commit -m Sources
  cd "$work"
  logged install-git "$RSCRIPT" "$project/R/tools/install-git.R" "file://$repository" git-library
  echo "remotes::install_git installed a package that makes an image."
}

mkdir -p "$work"
case $1 in
  tarball) make_tarball ;;
  install) install_sources ;;
  check) check_tarball ;;
  install-git) install_from_git ;;
  *) echo "package.sh: unknown action $1" >&2 && exit 2 ;;
esac
