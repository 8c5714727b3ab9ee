#!/usr/bin/env bash
# Gets keyless by one route, and runs its main job outside the checkout.
# usage: package_test.sh find_package|pkg_config|fetch_content|deb SOURCE_DIR BUILD_DIR COMPILER
set -euxo pipefail
route=$1 source_dir=$2 build_dir=$3 compiler=$4

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$source_dir/optimized/packaging/tests/consumer" "$work"
cd "$work"

# A consumer must configure without the packages that only the programs and tests need.
build_with_cmake() {
  local package without=()
  for package in GTest CLI11 nlohmann_json ZLIB Z3 PkgConfig Python3 benchmark; do
    without+=("-DCMAKE_DISABLE_FIND_PACKAGE_$package=ON")
  done
  cmake -S consumer -B build -G Ninja --no-warn-unused-cli -DCMAKE_CXX_COMPILER="$compiler" \
    "${without[@]}" "$@"
  cmake --build build
}

# Installs into one folder and uses another, so that no absolute path can hide in the package.
install_and_move() {
  cmake --install "$build_dir" --prefix "$work/first"
  mv first prefix
}

run_consumer() {
  [[ $(build/consumer) == '10000 right' ]]
}

# run_command PROGRAM: the command reads the consumer's map, and builds one of its own.
run_command() {
  [[ $("$1" get consumer.keyless key7) == 21 ]]
  printf 'apple\t1\npear\t2\n' | "$1" build - -o fruit.keyless
  [[ $("$1" get fruit.keyless pear) == 2 ]]
}

case $route in
  find_package)
    install_and_move
    build_with_cmake -DCMAKE_PREFIX_PATH="$work/prefix"
    run_consumer
    run_command prefix/bin/keyless
    if grep -qx 'KEYLESS_BUILD_TOOLS:BOOL=ON' "$build_dir/CMakeCache.txt"; then
      for tool in prove trace diff; do "prefix/bin/keyless-$tool" --help; done
    fi
    ;;
  pkg_config)
    install_and_move
    pc_dir=$(dirname "$(find "$work/prefix" -name keyless.pc)")
    read -ra flags <<<"$(PKG_CONFIG_LIBDIR=$pc_dir pkg-config --cflags --libs keyless)"
    mkdir build
    "$compiler" -std=c++20 consumer/consumer.cpp "${flags[@]}" -o build/consumer
    run_consumer
    ;;
  fetch_content)
    # A repository of the working tree, which need not be committed, nor a git checkout at all.
    mkdir origin
    tar -C "$source_dir" --exclude=./build --exclude=./.git -c . | tar -C origin -x
    unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
    git -C origin init --quiet --initial-branch=main
    git -C origin add .
    git -C origin -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
      commit --quiet --message=Snapshot
    build_with_cmake -DKEYLESS_GIT_URL="file://$work/origin" \
      -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 # one unit compiles much sooner
    run_consumer
    ;;
  deb)
    cpack --config "$build_dir/CPackConfig.cmake" -B package
    [[ $(dpkg-deb --field package/keyless_*.deb Depends) == *zlib1g* ]]
    dpkg-deb --extract package/keyless_*.deb root
    build_with_cmake -DCMAKE_PREFIX_PATH="$work/root/usr"
    run_consumer
    run_command root/usr/bin/keyless
    ;;
  *) exit 2 ;;
esac
