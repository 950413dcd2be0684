# A user's project, which knows only where the module is installed.
cmake_minimum_required(VERSION 3.22)
project(Consumer C CXX)

find_package(FastFiltering REQUIRED)
add_executable(Consumer Consumer.cxx)
target_link_libraries(Consumer PRIVATE FastFiltering::FastFiltering)
