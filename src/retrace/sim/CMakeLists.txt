option(RETRACE_EMBREE "Simulate 3D lidars, where Embree is installed" ON)
if(RETRACE_EMBREE)
  retrace_find(embree QUIET)
endif()

if(embree_FOUND)
  set(left_out "ray_caster_absent")
  set(ray_casting embree)
else()
  message(STATUS "Without Embree 3 or 4 (libembree-dev) the simulator has no 3D lidar")
  set(left_out "ray_caster_embree")
endif()
retrace_module(sim
  PUBLIC retrace::navigation
  PRIVATE retrace::formats ${ray_casting}
  EXCLUDE ${left_out})
if(embree_FOUND)
  string(REGEX MATCH "^[0-9]+" embree_major ${embree_VERSION})
  target_compile_definitions(retrace_sim PRIVATE RETRACE_EMBREE_MAJOR=${embree_major})
endif()
