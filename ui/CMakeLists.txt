file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(crescendo_ui STATIC ${sources})
set_target_properties(crescendo_ui PROPERTIES AUTOMOC ON)
target_link_libraries(crescendo_ui PUBLIC crescendo_core Qt6::Widgets Qt6::Svg QCustomPlotQt6::QCustomPlotQt6)
target_compile_definitions(crescendo_ui PUBLIC QCUSTOMPLOT_USE_LIBRARY)
# Qt does the heavy work here, so a quicker build is worth more than the last few percent.
target_compile_options(crescendo_ui PRIVATE $<IF:$<CONFIG:Release>,-O1,-O0>)
compile_by_folder(crescendo_ui)

file(GLOB resources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/icons/*.svg ${PROJECT_SOURCE_DIR}/resources/*.toml
    ${PROJECT_SOURCE_DIR}/resources/*.py ${PROJECT_SOURCE_DIR}/resources/studies/*.toml
    ${PROJECT_SOURCE_DIR}/resources/studies/pictures/*.png)
qt_add_resources(crescendo_ui resources PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${resources})

file(GLOB_RECURSE manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/*.png
    ${PROJECT_SOURCE_DIR}/docs/examples/*)
qt_add_resources(crescendo_ui manual PREFIX /manual BASE ${PROJECT_SOURCE_DIR} FILES ${manual}
    ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE)
