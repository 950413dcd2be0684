# shellcheck shell=bash
# Sourced by ./run: the checks beyond the tests. Each has a build folder of its own.

algorithms=test/algorithms/FastFilteringAlgorithmTests
filters=test/FastFilteringFilterTests

# Runs a test program in one process for each core. Starting one for each test would take longer than the tests.
run_shards() {
  seq 0 $((cores - 1)) | GTEST_BRIEF=1 GTEST_TOTAL_SHARDS=$cores xargs -P "$cores" -I {} env GTEST_SHARD_INDEX={} "$@"
}

test_long() {
  build FastFilteringAlgorithmTests FastFilteringFilterTests
  export FASTFILTERING_TEST_EFFORT=${FASTFILTERING_TEST_EFFORT:-25}
  {
    run_shards "$build/$filters" --gtest_filter='*RandomCases:*ManyUpdates' && run_shards "$build/$algorithms"
  } | awk '/^Random cases: / { cases += $3; next } { print } END { print cases, "random cases were drawn." }'
}

build_sanitized() {
  configure -DCMAKE_CXX_FLAGS_RELEASE="-O1 -g1" -DCMAKE_CXX_FLAGS="$1 -fno-omit-frame-pointer"
  make_targets "$build" "${@:2}"
}

address_flags="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"

# Short enough for every commit: only the algorithms, and only on one SIMD target, which is AVX2 where there is that.
sanitize_algorithms() (
  build+=-algorithms
  local target=-DHWY_COMPILE_ONLY_STATIC
  ! grep -qsw avx2 /proc/cpuinfo || target+=" -march=haswell -maes"
  build_sanitized "$address_flags $target" FastFilteringAlgorithmTests
  build+=/test/algorithms
  ASAN_OPTIONS=allocator_may_return_null=1 run_tests
)

sanitize_addresses() (
  build+=-address
  build_sanitized "$address_flags" FastFilteringAlgorithmTests FastFilteringFilterTests
  export ASAN_OPTIONS=allocator_may_return_null=1
  run_shards "$build/$algorithms"
  run_shards "$build/$filters"
)

# ITK's libraries are not instrumented. The sanitizer sees the locks of their thread pool, and all of our code.
# Its option ignore_noninstrumented_modules would hide every race, since the threads start in those libraries.
sanitize_threads() (
  build+=-thread
  build_sanitized -fsanitize=thread FastFilteringFilterTests
  TSAN_OPTIONS="halt_on_error=1 suppressions='$root/test/data/thread-suppressions.txt'" run_shards \
    setarch --addr-no-randomize "$build/$filters" --gtest_filter='*Threads'
)

# The installed ITK keeps its legacy, so this program is built but must not run.
build_with_clang() (
  build+=-clang
  configure -DCMAKE_CXX_COMPILER="$environment/bin/clang++" -DCMAKE_CXX_FLAGS_RELEASE="-O0 -U_FORTIFY_SOURCE" \
    -DFastFiltering_BUILD_EXAMPLES=ON -DCMAKE_CXX_FLAGS="$warnings -DITK_LEGACY_REMOVE= -DITK_FUTURE_LEGACY_REMOVE="
  make_targets "$build" all
)

test_on_aarch64() (
  build+=-aarch64
  if ! hash aarch64-linux-gnu-g++ qemu-aarch64 || [ ! -d /usr/src/googletest ]; then
    refuse "AArch64 needs Debian's g++-aarch64-linux-gnu, qemu-user and googletest."
  fi
  enter_environment
  [ -f "$build/build.ninja" ] || quietly cmake -S "$root/test/algorithms" -B "$build" -G Ninja \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ \
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_FLAGS="-O2 $warnings -Wno-psabi" \
    -DCMAKE_CROSSCOMPILING_EMULATOR="qemu-aarch64;-L;/usr/aarch64-linux-gnu;-cpu;cortex-a72"
  make_targets "$build" all
  run_tests --timeout 3600
)
