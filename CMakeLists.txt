cmake_minimum_required(VERSION 3.25)
project(Crescendo VERSION 0.4.0 DESCRIPTION "A workbench for stochastic optimisation with growing samples" LANGUAGES CXX)

option(CRESCENDO_PROGRAM "Build the program and its window; without them, the library needs no Qt" ON)
option(CRESCENDO_TESTS "Build the tests and benchmarks" OFF)
option(CRESCENDO_UNITY "Compile each folder as one unit; turn it off for quicker rebuilds of single files" ON)
set(CRESCENDO_SANITIZERS "" CACHE STRING "What to pass to -fsanitize=, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(THREADS_PREFER_PTHREAD_FLAG ON) # As Qt does; otherwise the flags change with the second configuration.
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# With paths relative to the checkout, another clone of it finds its objects in the cache too.
find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER
        ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

# Designated initialisers leave members at their defaults on purpose, and GCC takes the sources of a unit
# for headers.
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow=local -Wnon-virtual-dtor -Wno-missing-field-initializers
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(CRESCENDO_SANITIZERS)
    add_compile_options(-fsanitize=${CRESCENDO_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${CRESCENDO_SANITIZERS})
endif()

# The sources of each folder are compiled as one unit, which parses Qt and Eigen a few times and not hundreds.
function(compile_by_folder target)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    list(FILTER sources EXCLUDE REGEX "/kernels/") # Highway includes each of these again by itself.
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(ABSOLUTE_PATH folder)
        cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
        string(MAKE_C_IDENTIFIER ${folder} folder)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${CRESCENDO_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

include(GNUInstallDirs)
add_subdirectory(core)
if(CRESCENDO_PROGRAM)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg PrintSupport)
    find_package(QCustomPlotQt6 REQUIRED)
    add_subdirectory(ui)
    add_subdirectory(app)
    add_subdirectory(resources)
endif()

if(CRESCENDO_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
