# A project of its own, since all that the readers call must carry the sanitizers. See
# docs/development.md for its use.
cmake_minimum_required(VERSION 3.20)
project(dualdyn_fuzzers LANGUAGES CXX)

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  message(FATAL_ERROR "The fuzzers need Clang's libFuzzer: set CMAKE_CXX_COMPILER=clang++")
endif()

find_package(fmt REQUIRED)
find_package(pugixml REQUIRED)

set(root "${CMAKE_CURRENT_SOURCE_DIR}/../..")
set(sanitizers -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all)

file(GLOB readers CONFIGURE_DEPENDS "${root}/drivers/src/formats/*.cpp"
     "${root}/drivers/src/text/*.cpp")
list(FILTER readers EXCLUDE REGEX "/(hdf5_file|vtk_series|output_file)\\.cpp$")

add_library(readers STATIC ${readers})
foreach(name bspline geometry grid_spline knot_vector patch quadrature refinement)
  target_sources(readers PRIVATE "${root}/core/src/${name}.cpp")
endforeach()
set_target_properties(readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_features(readers PUBLIC cxx_std_17)
target_compile_definitions(readers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(readers PUBLIC -O1 -gline-tables-only ${sanitizers})
target_link_options(readers PUBLIC ${sanitizers})
target_include_directories(readers PUBLIC "${root}/core/include" "${root}/core/src"
                                          "${root}/drivers/src")
target_link_libraries(readers PUBLIC fmt::fmt pugixml::pugixml)

foreach(fuzzer fuzz_geometry fuzz_record)
  add_executable(${fuzzer} ${fuzzer}.cpp)
  target_link_libraries(${fuzzer} PRIVATE readers)
endforeach()
