# A project of its own: it needs only the installed client library.
cmake_minimum_required(VERSION 3.25)
project(mpcmatch_example LANGUAGES C CXX)

find_package(mpcmatch REQUIRED)
add_executable(example example.cc)
target_link_libraries(example PRIVATE mpcmatch::client)
