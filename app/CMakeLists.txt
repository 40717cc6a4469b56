find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(crescendo ${sources})
compile_by_folder(crescendo)
target_link_libraries(crescendo PRIVATE crescendo_ui CLI11::CLI11)
install(TARGETS crescendo)
add_dependencies(crescendo crescendo_library)

install(DIRECTORY python/crescendo DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
