option(RETRACE_EMBREE "Simulate 3D lidars, where Embree 3 is installed" ON)
if(RETRACE_EMBREE)
  find_package(embree 3 QUIET)
endif()

if(embree_FOUND)
  set(left_out "ray_caster_absent")
  set(ray_casting embree)
else()
  message(STATUS "Without Embree 3 (libembree-dev) the simulator has no 3D lidar")
  set(left_out "ray_caster_embree")
endif()
retrace_module(sim
  PUBLIC retrace::navigation
  PRIVATE retrace::formats ${ray_casting}
  EXCLUDE ${left_out})
