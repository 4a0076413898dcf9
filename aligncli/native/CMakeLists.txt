cmake_minimum_required(VERSION 3.18)
project(align_core LANGUAGES CXX)

set(ALIGN_SANITIZE "" CACHE STRING "The sanitizers to build with: address,undefined or thread")
option(ALIGN_STRICT "Look for faults in the code, and fail on any warning, as CI does" OFF)
option(ALIGN_PYTHON "Build Python's module, and not a plain library without the bindings" ON)
# That parses the headers once for each group, and means that two files of a group cannot give one name to two things.
option(CMAKE_UNITY_BUILD "Compile each group of sources as one file" ON)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# -O3 takes much longer, and of what it adds only the vectorized loops pay.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -ftree-vectorize -DNDEBUG")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-fvect-cost-model=dynamic)
  # These save the compiler's time: it need not collect its garbage, or order instructions that processors reorder.
  add_compile_options(--param=ggc-min-heapsize=1000000 -fno-schedule-insns2)
endif()

find_package(Threads REQUIRED)

if(ALIGN_SANITIZE)
  add_compile_options(-fsanitize=${ALIGN_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${ALIGN_SANITIZE})
  set(keep_symbols NOSTRIP)  # so that a report names functions and lines
endif()

# GCC may park a value in an MMX register and leave it so, which turns the thread's next long double into NaN.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  add_compile_options(-mno-mmx)
endif()

if(ALIGN_PYTHON)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(nanobind CONFIG REQUIRED)
  nanobind_add_module(_core NOMINSIZE ${keep_symbols})
  set_target_properties(nanobind-static PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(nanobind-static PRIVATE -O1)
else()
  add_library(_core STATIC)
endif()

if(ALIGN_STRICT)
  set(warnings -Wall -Wextra -Werror)
endif()

function(add_group name)
  target_sources(_core PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${name})
endfunction()

if(ALIGN_PYTHON)
  add_group(bindings
    bindings/blocks.cpp bindings/circles.cpp
    bindings/evidence.cpp bindings/formula.cpp bindings/hits.cpp bindings/lines.cpp
    bindings/module.cpp bindings/placement.cpp bindings/records.cpp bindings/seeds.cpp bindings/shortcut.cpp
    bindings/splice.cpp bindings/ceilings.cpp bindings/codons.cpp bindings/sums.cpp bindings/genomes.cpp)
endif()
add_group(tables
  engines/circles/cut_points.cpp engines/circles/rotations.cpp
  engines/hits/peaks.cpp
  engines/lattice/bounded.cpp engines/lattice/gap_table.cpp engines/lattice/lattice.cpp engines/lattice/sparse.cpp
  engines/strips/gotoh.cpp engines/strips/problem.cpp)
add_group(pairs
  engines/batch/band.cpp engines/batch/band_costs.cpp engines/batch/block.cpp engines/batch/lanes.cpp
  engines/batch/score_band.cpp engines/batch/score_band_costs.cpp
  engines/batch/split.cpp engines/batch/tile_table.cpp engines/batch/tiles.cpp
  engines/batch/ceilings.cpp engines/batch/piece_lanes.cpp
  engines/bits/edits.cpp
  engines/wavefront/wavefront.cpp)
add_group(bounds
  engines/codons/bound.cpp engines/codons/model.cpp engines/codons/search.cpp engines/codons/trace.cpp
  engines/seeds/anchors.cpp engines/seeds/fit.cpp engines/seeds/forced.cpp engines/seeds/kmer_bound.cpp
  engines/seeds/reference.cpp
  engines/splice/bound.cpp engines/splice/chains.cpp engines/splice/costs.cpp engines/splice/live_cells.cpp
  engines/splice/pass.cpp)
add_group(sums engines/sums/corridor.cpp engines/sums/gap_weights.cpp engines/sums/probabilities.cpp)
add_group(others
  core/band.cpp core/path.cpp
  genomes/extension.cpp genomes/genome.cpp genomes/stretches.cpp
  io/parser.cpp io/record.cpp io/template.cpp
  simd/dispatch.cpp
  stats/copies.cpp stats/low_complexity.cpp stats/support.cpp)
set_target_properties(_core PROPERTIES UNITY_BUILD_MODE GROUP)
target_include_directories(_core PUBLIC .)
target_compile_options(_core PRIVATE ${warnings})
target_link_libraries(_core PRIVATE Threads::Threads)

# These kernels are so small that reading the intrinsics' headers would take most of their time.
set(small_kernels engines/bits/strip_set.cpp engines/codons/rows_set.cpp engines/splice/block_set.cpp
  engines/sums/loops_set.cpp)
set_source_files_properties(${small_kernels} PROPERTIES UNITY_GROUP small_kernels)

# One source, compiled once for each instruction set. simd/dispatch.cpp chooses at run time.
function(add_instruction_set name)
  add_library(${name} OBJECT simd/instruction_set.cpp simd/band_set.cpp simd/screen_set.cpp simd/sided_set.cpp
    ${small_kernels})
  set_target_properties(${name} PROPERTIES UNITY_BUILD_MODE GROUP)
  target_include_directories(${name} PRIVATE .)
  target_compile_definitions(${name} PRIVATE ALIGN_ISA=${name})
  # The kernels are vectors already. Left alone, the compiler packs their pointers into vectors too.
  target_compile_options(${name} PRIVATE ${warnings} -fno-tree-slp-vectorize ${ARGN})
  # Unrolling the loops over any number of pieces would triple the build time.
  target_compile_options(${name} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-fpeel-loops;--param=max-completely-peel-times=7>")
  target_sources(_core PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()

# For the sets that can shuffle bytes.
function(add_tiles name)
  target_sources(${name} PRIVATE simd/tiles.cpp)
  target_compile_definitions(${name} PRIVATE ALIGN_TILES)
endfunction()

add_instruction_set(baseline -DALIGN_BASELINE -O1)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  add_instruction_set(avx2 -mavx2)
  add_instruction_set(avx512 -mavx512f -mavx512bw -mavx512vl -mavx512dq)
  add_tiles(avx2)
  add_tiles(avx512)
  target_compile_definitions(_core PRIVATE ALIGN_X86)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$")
  add_instruction_set(neon -DALIGN_NEON)
  add_tiles(neon)
  target_compile_definitions(_core PRIVATE ALIGN_ARM)
endif()

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION aligncli)
  install(FILES ../../docs/align.1 DESTINATION ${SKBUILD_DATA_DIR}/share/man/man1)
endif()
