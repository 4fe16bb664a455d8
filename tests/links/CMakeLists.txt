retrace_tests(links retrace::links)
add_subdirectory(ros2)
add_subdirectory(fleet)
