# Programs written against each release, which must keep working. Their files never change.
foreach(source IN ITEMS 0.1/names 0.1/library/navigate 0.1/library/plan 0.1/library/plan_and_control)
  string(MAKE_C_IDENTIFIER release_${source} name)
  add_executable(${name} ${source}.cpp)
  target_link_libraries(${name} PRIVATE retrace::retrace)
  target_compile_options(${name} PRIVATE -O0)
  add_test(NAME Release.${source} COMMAND ${name})
endforeach()
