find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(FastFloat REQUIRED)
find_package(hwy REQUIRED)
find_package(LibArchive REQUIRED)
find_package(muparser REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
find_path(BOOST_INCLUDE_DIR boost/math/distributions/students_t.hpp REQUIRED)
find_path(PROTOZERO_INCLUDE_DIR protozero/pbf_reader.hpp REQUIRED)
find_path(HDF5_INCLUDE_DIR hdf5.h PATH_SUFFIXES hdf5/serial REQUIRED)
find_library(HDF5_LIBRARY NAMES hdf5_serial hdf5 REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    list(FILTER sources EXCLUDE REGEX "/platform/posix.cpp$")
else()
    list(FILTER sources EXCLUDE REGEX "/platform/linux.cpp$")
endif()
add_library(crescendo_core STATIC ${sources})
compile_by_folder(crescendo_core)
target_include_directories(crescendo_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(crescendo_core
    PUBLIC Threads::Threads
    PRIVATE Eigen3::Eigen FastFloat::fast_float hwy::hwy LibArchive::LibArchive muparser::muparser
            nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus ZLIB::ZLIB EXPAT::EXPAT Iconv::Iconv
            ${HDF5_LIBRARY} ${MATIO_LIBRARY} ${UTF8PROC_LIBRARY} ${XXHASH_LIBRARY} ${YAML_CPP_LIBRARIES} ${CMAKE_DL_LIBS})
target_include_directories(crescendo_core SYSTEM PRIVATE ${BOOST_INCLUDE_DIR} ${HDF5_INCLUDE_DIR} ${PROTOZERO_INCLUDE_DIR})
set_source_files_properties(support/version.cpp PROPERTIES COMPILE_DEFINITIONS CRESCENDO_VERSION="${PROJECT_VERSION}")

# Outside the kernels no multiply-add is fused, so that generated data are the same on every platform.
target_compile_options(crescendo_core PRIVATE -ffp-contract=off -fno-math-errno -ftree-vectorize)

# The kernels are compiled for AVX-512, AVX2 or NEON, and as portable code; Highway picks one at run time. Its other
# targets would add minutes to the build for the same vector width, or have vectors of no fixed size.
file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
set_source_files_properties(${kernel_sources} PROPERTIES
    COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR)"
    COMPILE_OPTIONS "-ffp-contract=fast;$<$<CONFIG:Release>:-O3>")

# The wave fields are finite, so their products need no care for infinities, which would halve the speed.
set_source_files_properties(problems/structured/helmholtz.cpp PROPERTIES COMPILE_OPTIONS -fcx-limited-range)

# A script's process loads the shared library, which the build folder has where an installation does.
set(library_folder ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBDIR})
file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_source_files_properties(scripts/host_files.cpp PROPERTIES
    COMPILE_DEFINITIONS LIBRARY_FROM_PROGRAM="${library_from_program}/libcrescendo.so.${PROJECT_VERSION_MAJOR}")
file(GLOB host_sources CONFIGURE_DEPENDS scripts/crescendo_host/*.py)
foreach(source IN LISTS host_sources)
    cmake_path(GET source FILENAME name)
    configure_file(${source} ${library_folder}/crescendo/crescendo_host/${name} COPYONLY)
endforeach()
install(FILES ${host_sources} DESTINATION ${CMAKE_INSTALL_LIBDIR}/crescendo/crescendo_host)

# For other programs, the same code as a shared library, so that they need none of its dependencies' headers.
# Only solve.h and what it includes are installed; they are the public interface.
add_library(crescendo_library SHARED $<TARGET_OBJECTS:crescendo_core>)
set_target_properties(crescendo_library PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${library_folder}
    OUTPUT_NAME crescendo EXPORT_NAME core SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_libraries(crescendo_library PRIVATE crescendo_core)
target_compile_features(crescendo_library PUBLIC cxx_std_20)
target_sources(crescendo_library PUBLIC FILE_SET HEADERS BASE_DIRS ${PROJECT_SOURCE_DIR} FILES
    solve.h experiment/quantities.h settings/quantities.h methods/solver.h
    methods/interface/solver.h problems/picture.h problems/problem.h settings/expression.h
    settings/value.h support/errors.h support/numbers.h support/version.h)

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Crescendo)
write_basic_package_version_file(CrescendoConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS crescendo_library EXPORT Crescendo FILE_SET HEADERS DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/crescendo)
install(EXPORT Crescendo FILE CrescendoConfig.cmake NAMESPACE Crescendo:: DESTINATION ${config_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/CrescendoConfigVersion.cmake DESTINATION ${config_folder})
