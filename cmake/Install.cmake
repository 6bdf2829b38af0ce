# What `cmake --install` and the Debian package hold; see docs/install.md.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)

# The programs find each other in one folder.
foreach(program hiss hiss-view hiss-mpi)
  if(TARGET ${program})
    install(TARGETS ${program})
  endif()
endforeach()

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hiss)
install(TARGETS hiss_api EXPORT hiss FILE_SET HEADERS INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT hiss NAMESPACE hiss:: FILE hissConfig.cmake DESTINATION ${config_folder})
write_basic_package_version_file(hissConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/hissConfigVersion.cmake DESTINATION ${config_folder})

add_custom_command(OUTPUT hiss.1.gz
  COMMAND ${packaging}/manual_page $<TARGET_FILE:hiss> hiss.1.gz
  DEPENDS ${packaging}/manual_page hiss $<TARGET_NAME_IF_EXISTS:hiss-view> VERBATIM)
add_custom_target(manual_page ALL DEPENDS hiss.1.gz)
install(FILES ${PROJECT_BINARY_DIR}/hiss.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${packaging}/hiss.bash RENAME hiss
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# Laid out as in the repository, so that the links between pages hold.
install(FILES README.md ${packaging}/copyright TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN *.hiss.raw EXCLUDE PATTERN *.checkpoint EXCLUDE)

set(CPACK_DEBIAN_PACKAGE_DEPENDS libllvm${HISS_LLVM_VERSION})  # it is opened at run time
if(TARGET hiss-view)
  install(FILES ${packaging}/hiss.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES ${packaging}/hiss.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
  # Qt loads these at run time, where dpkg-shlibdeps does not see them.
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", qt6-qpa-plugins, fonts-dejavu-core")
endif()
if(TARGET hiss-mpi)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Hiss maintainers <maintainers@users.noreply.hiss.example>"
    CACHE STRING "The Debian package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION
    "hiss reads a SPICE netlist, gives every device its physical noise, and\nintegrates many noisy paths. It reports sigma, quantiles, jitter and spectra.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY >=)
include(CPack)
