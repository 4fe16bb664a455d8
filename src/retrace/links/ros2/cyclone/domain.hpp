#pragma once

#include <dds/dds.h>

#include <string_view>

#include "retrace/links/ros2/wire/options.hpp"

namespace retrace::ros2 {

/// Returns `entity`, or throws JobError where it is one of Cyclone's errors.
dds_entity_t created(dds_entity_t entity, std::string_view what);

/// Cyclone's sockets and threads. Everything in the domain ends with it.
class Domain {
 public:
  explicit Domain(const Options& options);
  Domain(const Domain&) = delete;
  Domain& operator=(const Domain&) = delete;
  ~Domain() { dds_delete(entity_); }

  dds_domainid_t id() const { return id_; }

 private:
  dds_domainid_t id_;
  dds_entity_t entity_ = 0;
};

}  // namespace retrace::ros2
