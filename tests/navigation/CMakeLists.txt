foreach(folder IN ITEMS driving mission repeat routeless)
  add_subdirectory(${folder})
endforeach()
