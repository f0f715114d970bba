# Builds libncp as part of another CMake project: add_subdirectory(libncp/pkgconfig) gives the static library ncp::ncp
# and, if that project has enabled Fortran, ncp::fortran. The Makefile does the work, so its flags and its search for
# SuiteSparse stand in one place.
cmake_minimum_required(VERSION 3.13)
project(ncp C)

set(NCP_MAKE_ARGUMENTS "" CACHE STRING "Variables for libncp's Makefile, such as CFLAGS=-O0;BLAS_LIBS=-lopenblas")
find_program(NCP_GNU_MAKE NAMES gmake make)
if(NOT NCP_GNU_MAKE)
    message(FATAL_ERROR "libncp needs GNU make.")
endif()
if(CMAKE_CURRENT_BINARY_DIR MATCHES " ")
    message(FATAL_ERROR "libncp cannot be built in a folder whose path holds a blank: ${CMAKE_CURRENT_BINARY_DIR}")
endif()

get_filename_component(root "${CMAKE_CURRENT_SOURCE_DIR}" DIRECTORY)
set(build "${CMAKE_CURRENT_BINARY_DIR}/build")
string(REPLACE ";" ":" prefixes "${CMAKE_PREFIX_PATH}")
set(make "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=CFLAGS "${NCP_GNU_MAKE}" --no-print-directory -C "${root}"
    "BUILD=${build}" "CC=${CMAKE_C_COMPILER}" "AR=${CMAKE_AR}" "DEPENDENCY_PATH=${prefixes}" PETSC_FOUND=
    ${NCP_MAKE_ARGUMENTS})

execute_process(COMMAND ${make} link-flags RESULT_VARIABLE failed OUTPUT_VARIABLE link_flags ERROR_VARIABLE reason
    OUTPUT_STRIP_TRAILING_WHITESPACE)
if(failed)
    message(FATAL_ERROR "${reason}")
endif()
string(STRIP "${link_flags}" link_flags)

cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
add_custom_target(ncp_make COMMAND ${make} --silent -j${cores} static-library BYPRODUCTS "${build}/lib/libncp.a" VERBATIM)

add_library(ncp::ncp STATIC IMPORTED GLOBAL)
add_dependencies(ncp::ncp ncp_make)
set_target_properties(ncp::ncp PROPERTIES
    IMPORTED_LOCATION "${build}/lib/libncp.a"
    INTERFACE_INCLUDE_DIRECTORIES "${root}/include"
    INTERFACE_LINK_LIBRARIES "${link_flags}")

if(CMAKE_Fortran_COMPILER_LOADED)
    file(GLOB fortran_sources "${root}/lib/fortran/*.f90")
    add_library(ncp_fortran STATIC ${fortran_sources})
    set_target_properties(ncp_fortran PROPERTIES
        Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/modules" POSITION_INDEPENDENT_CODE ON)
    if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
        target_compile_options(ncp_fortran PRIVATE -frecursive)
    endif()
    target_include_directories(ncp_fortran INTERFACE "${CMAKE_CURRENT_BINARY_DIR}/modules")
    target_link_libraries(ncp_fortran PUBLIC ncp::ncp)
    add_library(ncp::fortran ALIAS ncp_fortran)
endif()
