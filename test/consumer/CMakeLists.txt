# A user's project, which knows only where the module is installed.
cmake_minimum_required(VERSION 3.22)
project(Consumer C CXX)

find_package(FastFiltering REQUIRED)
add_executable(Consumer Consumer.cxx)
target_link_libraries(Consumer PRIVATE FastFiltering::FastFiltering)

# A program that knows only ITK, as it is and with ITK's filters replaced.
add_library(StockCode OBJECT Stock.cxx)
target_compile_features(StockCode PRIVATE cxx_std_17)
target_include_directories(StockCode PRIVATE ${ITK_INCLUDE_DIRS})
target_link_libraries(StockCode PUBLIC ITKCommon)
add_executable(Stock)
target_link_libraries(Stock PRIVATE StockCode)
add_executable(Accelerated)
target_link_libraries(Accelerated PRIVATE StockCode FastFiltering::Accelerate)
