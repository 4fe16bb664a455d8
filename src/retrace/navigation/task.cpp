#include "retrace/navigation/task.hpp"

namespace retrace::navigation {

void Site::localize(Status& status) const {
  perception->localize();
  status.estimate = estimate_of(perception->tracking(), map.graph(), options.lidar);
}

Command Site::halt_unplaced() const {
  return navigation::halt_unplaced(perception->tracking(),
                                   sensor_check.mismatch(taught_sensor(map)));
}

}  // namespace retrace::navigation
