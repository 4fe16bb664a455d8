#include <gtest/gtest.h>

#include "retrace/core/checked.hpp"
#include "retrace/core/error.hpp"
#include "retrace/core/random.hpp"
#include "retrace/formats/flight/manifest.hpp"
#include "retrace/formats/flight/reader.hpp"
#include "retrace/formats/flight/recorder.hpp"
#include "support/scratch.hpp"

namespace retrace::testing {
namespace {

formats::FlightStep noisy_step(int number, Random& random, int points = 60) {
  const auto draw = [&](double most) { return static_cast<float>(random.uniform(-most, most)); };
  formats::FlightStep step{.observation = {.t = 1.7e9 + number / 10.0, .cloud = PointCloud{}},
                           .command = {.speed = random.uniform(), .state = DriveState::driving}};
  for (int i = 0; i < points; ++i) {
    step.observation.cloud->points.push_back({draw(30), draw(30), draw(3)});
    step.observation.cloud->times.push_back(draw(0.05));
  }
  return step;
}

TEST(FlightRecording, AStepReadsBackToTheLastBit) {
  Random random(1);
  const formats::FlightStep step = noisy_step(7, random, 2000);
  const formats::FlightStep read = formats::parse_flight_step(formats::format_flight_step(step));
  EXPECT_EQ(read.command, step.command);
  EXPECT_EQ(checked(read.observation.cloud).times, checked(step.observation.cloud).times);
  EXPECT_EQ(formats::format_flight_step(read), formats::format_flight_step(step));
}

TEST(FlightRecording, WhatTheDiskDidToAStepIsKept) {
  formats::FlightStep step;
  EXPECT_EQ(formats::format_flight_step(step).find("disk"), std::string::npos);
  step.disk = {.first_late_read = 0, .write_fault = "the disk is full"};
  const DiskTrouble read = formats::parse_flight_step(formats::format_flight_step(step)).disk;
  EXPECT_EQ(read.first_late_read, 0U);
  EXPECT_EQ(read.write_fault, "the disk is full");
}

TEST(FlightRecording, PastItsSizeItKeepsTheStartAndTheEnd) {
  constexpr std::uint64_t kMost = 200'000;
  const Scratch folder;
  Random random(2);
  {
    formats::FlightRecorder recorder(folder / "", kMost,
                                     [](const std::string& line) { FAIL() << line; });
    for (int i = 0; i < 600; ++i) recorder.add(noisy_step(i, random));
  }
  std::uint64_t bytes = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder / ""))
    bytes += file.file_size();
  EXPECT_LE(bytes, kMost);
  EXPECT_GT(bytes, 0.9 * kMost);

  formats::FlightReader reader(folder / "", {});
  std::vector<long> start;
  std::vector<long> end;
  while (const std::optional<formats::FlightStep> step = reader.next()) {
    (reader.is_past_gap() ? end : start).push_back(std::lround(10 * (step->observation.t - 1.7e9)));
  }
  ASSERT_GT(std::min(start.size(), end.size()), 40U);
  EXPECT_EQ(start.back(), std::ssize(start) - 1);
  EXPECT_EQ(end.front(), 600 - std::ssize(end));
}

TEST(FlightRecording, ADiskThatFailsIsReportedOnceAndThrowsNothing) {
  const Scratch folder;
  Random random(3);
  std::vector<std::string> notices;
  {
    formats::FlightRecorder recorder(folder / "gone", 1'000'000,
                                     [&](const std::string& line) { notices.push_back(line); });
    for (int i = 0; i < 50; ++i) recorder.add(noisy_step(i, random));
  }
  ASSERT_EQ(notices.size(), 1U);
  EXPECT_NE(notices[0].find("No such file"), std::string::npos) << notices[0];
}

TEST(FlightRecording, AGridMapIsCopiedWithItsPicture) {
  const Scratch folder;
  folder.write("site/pictures/yard.pgm", "P5");
  const auto grid = folder.write("site/yard.yaml", "image: pictures/yard.pgm\n");
  EXPECT_EQ(formats::copy_flight_input(grid, folder / "flight", 3), "inputs/3/yard.yaml");
  EXPECT_EQ(folder.read("flight/inputs/3/pictures/yard.pgm"), "P5");
}

TEST(FlightRecording, TheManifestKeepsEveryCharacterAndNamesNoFileOutside) {
  const Scratch folder;
  formats::FlightManifest manifest{
      .program_version = "0.1",
      .command = "goto",
      .arguments = {{"--to", "1,5"}, {"", "é \"a\": #b\\"}},
      .T_robot_sensor = Pose3::from_euler({0.1, 0, 0.3}, {0.2, 0.3, 1e-9})};
  formats::write_flight_manifest(folder / "", manifest);
  const formats::FlightManifest read = formats::read_flight_manifest(folder / "");
  EXPECT_EQ(read.T_robot_sensor, manifest.T_robot_sensor);
  EXPECT_EQ(read.arguments.at(0).value, "1,5");
  EXPECT_EQ(read.arguments.at(1).value, manifest.arguments[1].value);

  manifest.arguments.push_back({.name = "--map", .value = "../other.map", .is_input = true});
  formats::write_flight_manifest(folder / "", manifest);
  EXPECT_THROW(formats::read_flight_manifest(folder / ""), InputError);
}

TEST(FlightRecorder, CountsImagesAndFurtherSensorsAgainstItsMemory) {
  const Image image{.width = 1000, .height = 1000, .pixels = std::vector<std::uint8_t>(1'000'000)};
  const Observation observation{
      .stereo = std::make_shared<const StereoPair>(StereoPair{.left = image, .right = image}),
      .sensors = {{.cloud = PointCloud{.points = std::vector<Point3f>(100'000)}}}};
  EXPECT_NEAR(static_cast<double>(formats::bytes_held_by({.observation = observation})), 3.2e6,
              1e4);
}

}  // namespace
}  // namespace retrace::testing
