#include "retrace/vision/vision_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, VisionOptions& options) {
  settings.add("camera.features", options.features, "", {100, 5000}, "Features sought in an image");
  settings.add("camera.lasting_features", options.lasting_features, "", {0, 5000},
               "Slower features that outlast light and seasons, sought where the others fail");
  settings.add(
      "camera.colour_constant", options.colour_constant,
      "Whether a colour camera also takes features from an image that shadows barely change");
  settings.add(
      "camera.colour_weight", options.colour_weight, "", {0, 1},
      "The weight of blue against red in that image, which follows from the sensor's filters");
  settings.add("camera.experiences", options.experiences, "", {0, 20},
               "How many stored experiences, the most alike, each image is matched with");
  settings.add("camera.enough_matches", options.enough_matches, "", {20, 5000},
               "Matching stops once so many agree on a pose");
  settings.add("camera.budget", options.budget, "landmarks", {500, 1e6},
               "Matching stops once it has tried so many");
  settings.add("camera.least_matches", options.least_matches, "", {6, 200},
               "How many matches must agree for a localization to count");
  settings.add(
      "camera.corridor", options.corridor, "m", {0.1, 1},
      "The widest corridor where terrain is assessed; the default is too narrow to steer round");
  settings.add(
      "assessment.lidar", options.assesses_lidar,
      "Whether a 3D lidar assesses terrain as a camera does, in place of change detection; "
      "set it for the teach too");
  settings.add("assessment.height", options.change_height, "m", {0.05, 1},
               "A change in height since every earlier pass that counts as an obstacle");
  settings.add("assessment.range", options.assessed_range, "m", {2, 10},
               "How far from the sensor terrain is assessed");
}

}  // namespace retrace
