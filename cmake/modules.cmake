# Every folder of src/retrace is one library, retrace::<folder>.

function(retrace_set_warnings target)
  # Fused multiply-add would make results depend on the processor and the optimizer.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Woverloaded-virtual
    -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno
    $<$<BOOL:${RETRACE_WERROR}>:-Werror>)
  # At -O3, GCC 12 sees an overlap in sound string concatenations (its bug 105329).
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  elseif(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # Later ones take the inside of an empty std::optional for uninitialized (their bug 80635).
    target_compile_options(${target} PRIVATE -Wno-maybe-uninitialized)
  endif()
endfunction()

# retrace_module(<folder> [PUBLIC libraries...] [PRIVATE libraries...] [EXCLUDE regex])
function(retrace_module name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "EXCLUDE" "PUBLIC;PRIVATE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  if(arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${arg_EXCLUDE})
  endif()
  add_library(retrace_${name} STATIC ${sources})
  add_library(retrace::${name} ALIAS retrace_${name})
  target_include_directories(retrace_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
  target_compile_features(retrace_${name} PUBLIC cxx_std_20)
  target_link_libraries(retrace_${name} PUBLIC ${arg_PUBLIC} PRIVATE fmt::fmt ${arg_PRIVATE})
  # The same objects make the shared library.
  set_target_properties(retrace_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(retrace_${name} PRIVATE -fno-semantic-interposition)
  retrace_set_warnings(retrace_${name})
endfunction()
