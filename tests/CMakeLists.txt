find_package(Qt6 REQUIRED COMPONENTS Test)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(rapidcheck REQUIRED)

# The tests themselves are built quickly, but the literal formulas run often enough to be worth optimising.
set_source_files_properties(core/literal.cpp core/replay.cpp PROPERTIES COMPILE_OPTIONS -O2)

# Debian's, which has the packages that scripts/install-packages installs.
find_program(TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

set(environment CRESCENDO_PYTHON=${TEST_PYTHON} QTEST_DISABLE_STACK_DUMP=1 QT_QPA_PLATFORM=offscreen QTEST_FUNCTION_TIMEOUT=1800000 RC_PARAMS=seed=1
    TSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/tsan.supp)

# Each folder is one program, which saves linking; each NAME_test.cpp in it is one suite and one CTest test.
function(add_suites folder)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.h)
    add_executable(${folder}_tests ${sources} support/main.cpp support/files.cpp)
    set_target_properties(${folder}_tests PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${folder}_tests PRIVATE Qt6::Test ${ARGN})
    compile_by_folder(${folder}_tests)
    target_compile_options(${folder}_tests PRIVATE -O0)
    target_compile_definitions(${folder}_tests PRIVATE
        EXAMPLES="${PROJECT_SOURCE_DIR}/docs/examples"
        SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples" PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/crescendo")
    list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
    foreach(source IN LISTS sources)
        cmake_path(GET source STEM suite)
        add_test(NAME ${folder}/${suite} COMMAND ${folder}_tests ${suite})
        set_tests_properties(${folder}/${suite} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1800)
    endforeach()
endfunction()

add_suites(core crescendo_core Eigen3::Eigen rapidcheck)
add_suites(posix crescendo_core)
target_sources(posix_tests PRIVATE ${PROJECT_SOURCE_DIR}/core/platform/posix.cpp) # In place of the library's linux.cpp.
if(NOT CRESCENDO_PROGRAM)
    return()
endif()

add_suites(ui crescendo_ui)
add_suites(app crescendo_core)
add_dependencies(ui_tests crescendo)
add_dependencies(app_tests crescendo)

file(GLOB python_suites CONFIGURE_DEPENDS python/*_test.py)
foreach(source IN LISTS python_suites)
    cmake_path(GET source STEM suite)
    add_test(NAME python/${suite} COMMAND ${TEST_PYTHON} -B ${source})
    set_tests_properties(python/${suite} PROPERTIES ENVIRONMENT
        "PYTHONPATH=${PROJECT_SOURCE_DIR}/app/python;CRESCENDO_PROGRAM=$<TARGET_FILE:crescendo>")
endforeach()

find_package(benchmark REQUIRED)
add_subdirectory(benchmarks)

# scripts/fuzz links this with libFuzzer; here it is only compiled, so that it stays in order.
add_library(reader_fuzzer OBJECT fuzz/reader_fuzzer.cpp)
target_link_libraries(reader_fuzzer PRIVATE crescendo_core)

# tests/install/run builds this against the installed library; here it is compiled so that it is linted.
add_library(own_problem OBJECT ${PROJECT_SOURCE_DIR}/docs/examples/own-problem/own_problem.cpp)
target_link_libraries(own_problem PRIVATE crescendo_core)
