# What a desktop needs besides the program, and the Debian package of it all.
set(share ${CMAKE_INSTALL_DATADIR})
install(FILES desktop/crescendo.desktop DESTINATION ${share}/applications)
install(FILES desktop/org.crescendo.Crescendo.metainfo.xml DESTINATION ${share}/metainfo)
install(FILES desktop/crescendo.bash RENAME crescendo DESTINATION ${share}/bash-completion/completions)
install(FILES desktop/crescendo.xml DESTINATION ${share}/mime/packages)
install(FILES icons/crescendo.svg DESTINATION ${share}/icons/hicolor/scalable/apps)

configure_file(desktop/crescendo.1 crescendo.1 @ONLY)
file(ARCHIVE_CREATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/crescendo.1.gz
    PATHS ${CMAKE_CURRENT_BINARY_DIR}/crescendo.1 FORMAT raw COMPRESSION GZip COMPRESSION_LEVEL 9)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/crescendo.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

install(FILES ${PROJECT_SOURCE_DIR}/README.md desktop/copyright DESTINATION ${share}/doc/crescendo)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${share}/doc/crescendo)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME crescendo)
set(CPACK_PACKAGE_CONTACT "The Crescendo project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "workbench for stochastic optimisation with growing samples")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Runs EGR, dynaSAGA, growing-batch L-BFGS, SAG, SAGA, SVRG and SGD side by
side on a data set, tunes their steps, compares them over repeats, and
exports figures. It has a window, a command line and a C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# Qt loads these at run time, so the linker does not know of them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, qt6-wayland, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-cloudpickle")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-numpy, python3-scipy, python3-pandas, python3-torch, slurm-client, dataset-fashion-mnist")
include(CPack)
