# The kernels' differential tests as one program without Python, so that an emulator can run them. See .ci/arm.
cmake_minimum_required(VERSION 3.18)
project(align_kernel_tests LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

set(ALIGN_PYTHON OFF)
add_subdirectory(../../aligncli/native core)

add_executable(kernel_tests main.cpp)
target_compile_options(kernel_tests PRIVATE -Wall -Wextra)
target_link_libraries(kernel_tests PRIVATE _core)
