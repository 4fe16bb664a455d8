// One of a robot's own nodes on Cyclone DDS, set up only by CYCLONEDDS_URI. It offers a topic until
// its input ends. It multicasts, so it is for a network namespace.
//
// Usage: cyclone_node DOMAIN TOPIC

#include <dds/dds.h>

#include <iostream>

#include "retrace/links/ros2/cyclone/raw_type.hpp"

int main(int argc, char** argv) {
  if (argc < 3) return 2;
  const dds_entity_t participant = dds_create_participant(std::stoi(argv[1]), nullptr, nullptr);
  if (participant < 0) return 1;
  ddsi_sertype* type = retrace::ros2::new_raw_type("std_msgs::msg::dds_::Bool_");
  const dds_entity_t topic =
      dds_create_topic_sertype(participant, argv[2], &type, nullptr, nullptr, nullptr);
  if (dds_create_writer(participant, topic, nullptr, nullptr) < 0) return 1;
  std::cout << "ready\n" << std::flush;
  std::cin.get();
}
