# A project of its own: it needs only the installed libraries.
cmake_minimum_required(VERSION 3.25)
project(mpcmatch_example LANGUAGES C CXX)

find_package(mpcmatch REQUIRED COMPONENTS embedded)
add_executable(example example.cc)
target_link_libraries(example PRIVATE mpcmatch::client)
add_executable(embedded embedded.cc)
target_link_libraries(embedded PRIVATE mpcmatch::embedded)
