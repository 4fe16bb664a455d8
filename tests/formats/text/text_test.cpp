#include "formats/files.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/formats/calibrated_robot.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "retrace/formats/robot_file.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/formats/text/words.hpp"
#include "sample_files/bytes.hpp"

namespace retrace::testing {

std::vector<std::string> encodings_of(const std::string& text) {
  const std::string windows = replaced(text, "\n", "\r\n");
  std::string little;
  std::string big;
  std::string wide;
  for (const char letter : windows) {
    little += {letter, 0};
    big += {0, letter};
    wide += {letter, 0, 0, 0};
  }
  return {text,
          windows,
          replaced(text, "\n", "\r"),
          "\xef\xbb\xbf" + text,
          "\xff\xfe" + little,
          "\xfe\xff" + big,
          little,
          big,
          std::string("\xff\xfe\0\0", 4) + wide,
          compressed("gzip", text),
          compressed("bz2", text)};
}

namespace {

using Text = Files;

TEST_F(Text, NumbersAreReadAsAnyLocaleWritesThem) {
  for (const char* text : {"-1234.5", "-1234,5", "-1,234.5", "-1.234,5", "-1 234,5", "-1'234.5",
                           "-1\u00a0234,5", "\u22121234.5", "-1,2345E3"}) {
    EXPECT_EQ(formats::parse_number(text), -1234.5) << text;
  }
  for (const char* text :
       {"", "-", "+-1", "1,2,3", "1.2.3", "1,23.4", "1 2", "0x10", "1m", "1e999"}) {
    EXPECT_FALSE(formats::parse_number(text)) << text;
  }
}

TEST_F(Text, AccentsSurviveEveryEncoding) {
  EXPECT_EQ(formats::read_text(write("a", "caf\xe9"), 100), "café");
  EXPECT_EQ(formats::read_text(write("b", "\xff\xfe" + bytes_of(u'é', u'\xd83e', u'\xdd16')), 100),
            "é\U0001f916");
}

TEST_F(Text, LineEndsAreCountedOnceAcrossTheReadersPieces) {
  formats::LineReader lines(write("a", std::string(65535, 'a') + "\r\n\r\nb"));
  EXPECT_EQ(checked(lines.next()).size(), 65535U);
  EXPECT_EQ(lines.next(), "b");
  EXPECT_TRUE(lines.place().ends_with(":3"));
  EXPECT_FALSE(lines.next());
}

TEST_F(Text, SizesBeyondTheLimitsAreRefused) {
  const std::string piece = compressed("zstd", std::string(limits::kMebibyte, 'a'));
  std::string bomb;
  for (int i = 0; i < 70; ++i) bomb += piece;
  EXPECT_TRUE(refuses([&] { formats::LineReader(write("a", bomb)).next(); },
                      "a:1: the line is longer than the limit"));
  EXPECT_TRUE(refuses([&] { Yaml::read(write("b", bomb)); }, "larger than the limit of 4 MiB"));
  const std::filesystem::path sparse = write("c", "x,y,radius");
  resize_file(sparse, limits::kTableBytes + 1);
  EXPECT_TRUE(refuses([&] { formats::read_discs(sparse); }, "larger than the limit of 256 MiB"));
}

TEST_F(Text, TablesAsPeopleSaveThemGiveTheSameValues) {
  std::vector<std::string> files = encodings_of("x,y,radius\n1.5,-2,0.25\n3,4,1\n");
  files.insert(files.end(),
               {"1.5,-2,0.25\n3,4,1", "x;y;radius\n1,5;-2;0,25\n3;4;1\n",
                "sep=;\n1,5;-2;0,25;\n;;;\n3;4;1;\n", " X \t Y \t Radius\n1,5\t-2\t0,25\n3\t4\t1\n",
                "1,5 -2  0,25\n3 4 1\n", "\"x\",\"y\",\"radius\"\n\"1,5\",-2,\"0,25\"\n3,4,1\n",
                "Trees at x and y,,\n\nx,y,radius\n\n1.5,-2,0.25\n,,\n3,4,1\n\n",
                "# x and y of each tree\n1.5, -2, 0.25  # the oak\n3, 4, 1\n",
                "# r_m; x_m; y_m\n0.25;1.5;-2\n1;3;4\n",
                "# x_m; y_m; r_m; name\n1.5;-2;0.25;oak\n3;4;1;ash\n",
                "\"# x\",\"y\",\"radius\"\n1.5,-2,0.25\n3,4,1\n",
                ",name,x (mm),y [cm],radius\n0,\"a, b\",1500,-200,0.25\n1,c,3000,400,1\n"});
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    const std::vector<Disc> discs = formats::read_discs(write("discs.csv", file));
    ASSERT_EQ(discs.size(), 2U);
    EXPECT_EQ(discs[0].centre, (Vec2{1.5, -2}));
    EXPECT_EQ(discs[0].radius, 0.25);
    EXPECT_EQ(discs[1].centre, (Vec2{3, 4}));
  }
  EXPECT_TRUE(formats::read_discs(write("none.csv", "x,y,radius\n")).empty());
}

TEST_F(Text, DoubtfulTablesAreRefusedWithTheirPlace) {
  for (const auto& [file, words] : std::initializer_list<std::pair<const char*, const char*>>{
           {"", "d.csv: is empty"},
           {"x,y,radius\n1,5,2,5,1\n",
            "d.csv:2: has 5 values where the table has 3 columns; with decimal commas"},
           {"x;y;radius\n1.500;2,5;1\n",
            "d.csv:2: x is '1.500', while other cells have a decimal comma"},
           {"1,O,1\n2,2,1\n", "d.csv:1: '1,O,1' is neither a header nor a row"},
           {"Trees\n1 m,2,1\n2 m,2,1\n", "d.csv:2: '1 m,2,1' is neither a header nor a row"},
           {"# x;y;radius\n1;(2);1\n2;(2);1\n", "d.csv:2: y is '(2)'"},
           {"x,y,radius\n1,2,1\n1,2", "d.csv:3: radius is missing"},
           {"x,y,radius\n1,nan,1\n", "d.csv:2: y is 'nan'"},
           {"x,y,radius\n#DIV/0!,2,1\n", "d.csv:2: x is '#DIV/0!'"},
           {"x,y,radius\n1,2,-1\n", "d.csv:2: the radius is negative"},
           {"x,y,diameter\n1,2,1\n", "no column is named radius"},
           {"a,b,c\n1,2,1\n", "no column is named x"},
           {"x,y,x,radius\n1,2,1,1\n", "two columns are named x"},
           {"x (in),y,radius\n1,2,1\n", "x is in 'in'"}}) {
    EXPECT_TRUE(refuses([&] { formats::read_discs(write("d.csv", file)); }, words)) << file;
  }
}

const std::string kRobot =
    "lag: 0.25\n"
    "footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35]]\n"
    "limits: {speed: 1.25, accel: 2}\n"
    "lidar:\n"
    "  mount: [0.2, 0, 0.3, 0, 0, 1.5]\n";

TEST_F(Text, RobotFilesAsPeopleSaveThemGiveTheSameRobot) {
  std::vector<std::string> files = encodings_of(kRobot);
  files.insert(
      files.end(),
      {"Our robot\n\n" + kRobot, replaced(kRobot, "  ", "\t"), replaced(kRobot, ": ", ":\t"),
       replaced(replaced(kRobot, ",", ";"), ".", ","), replaced(kRobot, "1.25", "1,25"),
       replaced(kRobot, "{speed: 1.25, accel: 2}", "\n  speed: 1.25\n\taccel: 2"),
       replaced(kRobot, "limits:", "Limits :"), "# Caf\xe9's [robot\n" + kRobot});
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    const auto [robot, states_mount] = read_robot(write("robot.yaml", file));
    EXPECT_EQ(robot.lag, 0.25);
    EXPECT_EQ(robot.limits.speed, 1.25);
    EXPECT_EQ(robot.footprint.high(), (Vec2{0.5, 0.35}));
    EXPECT_NEAR(robot.T_robot_sensor.planar().yaw, 1.5, 1e-12);
    EXPECT_TRUE(states_mount);
  }
}

TEST_F(Text, FaultsInARobotFileAreRefusedWithTheirLine) {
  const auto refuses_edit = [this](std::string_view from, std::string_view to,
                                   std::string_view words) {
    return refuses([&] { read_robot(write("r.yaml", replaced(kRobot, from, to))); }, words);
  };
  EXPECT_TRUE(refuses_edit("speed", "sped",
                           "r.yaml:3: unknown setting limits.sped; did you mean limits.speed?"));
  EXPECT_TRUE(refuses_edit("1.25", "-1", "r.yaml:3: limits.speed is -1"));
  EXPECT_TRUE(refuses_edit("accel", "speed", "r.yaml:3: limits.speed is given twice"));
  EXPECT_TRUE(refuses_edit("lag:", "lag", "r.yaml:1: lag must be followed by a colon"));
  EXPECT_TRUE(refuses_edit("1.5]", "90]", "r.yaml:5: lidar.mount has an angle over 2 pi"));
  EXPECT_TRUE(refuses_edit(
      "0.2,", "0,2,", "r.yaml:5: lidar.mount must be a list of 6 numbers; with decimal commas"));
  EXPECT_TRUE(refuses_edit("mount", "pose", "r.yaml:5: lidar.pose is unknown"));
  EXPECT_TRUE(refuses_edit("0.35", "350", "r.yaml:2: footprint[0] is over 50 m"));
  EXPECT_TRUE(refuses_edit("-0.35]]", "0.35]]", "r.yaml:2: footprint"));
  EXPECT_TRUE(refuses_edit("footprint", "#", "lacks `footprint`"));
  EXPECT_TRUE(refuses_edit("lag", "wheelbase", "lacks `drive: ackermann`"));
  EXPECT_TRUE(refuses_edit("lag: 0.25", "drive: ackermann", "lacks `wheelbase`"));
  EXPECT_TRUE(refuses_edit("2}", "2", "is not valid YAML"));
}

TEST_F(Text, FurtherSensorsAreReadCheckedAndKeptByACalibration) {
  const std::string body = "footprint: [[1, 1], [-1, 1], [-1, -1], [1, -1]]\n";
  const std::string place = "{mount: [-1, 0, 0.3, 0, 0, 3]";
  const Robot stated =
      read_robot(write("r.yaml", body + "camera: {mount: [1, 0, 1, 0, 0, 0]}\nlidar: " + place +
                                     "}\nsensors:\n  Rear: " + place +
                                     ", rate: 2, no_echo: zero, topic: /back}\n"))
          .robot;
  const Robot calibrated =
      read_robot(write("c.yaml", formats::calibrated_robot_file(stated, {}, "camera"))).robot;
  for (const Robot& robot : {stated, calibrated}) {
    EXPECT_EQ(robot.T_robot_sensor.position.x, 1);
    ASSERT_EQ(robot.sensors.size(), 2U);
    EXPECT_EQ(robot.sensors[0].name, "lidar");
    const FurtherSensor& rear = robot.sensors[1];
    EXPECT_EQ(rear.name + rear.topic, "rear/back");
    EXPECT_EQ(rear.no_echo, NoEcho::zero);
    EXPECT_EQ(timeout_of(rear, 0.5), 1.5);
    EXPECT_NEAR(rear.T_robot_sensor.planar().yaw, 3, 1e-9);
  }
  const auto refused = [&](const std::string& entry, std::string_view words) {
    return refuses([&] { read_robot(write("r.yaml", body + "sensors:\n  " + entry + "\n")); },
                   words);
  };
  EXPECT_TRUE(refused("\nlidar.mount: [0, 0, 1, 0, 0, 0]", "must be written"));
  EXPECT_TRUE(refused("rear: {rate: 5}", "r.yaml:3: sensors.rear lacks `mount`"));
  EXPECT_TRUE(refused("rear: " + place + ", rate: 0}", "rate"));
  EXPECT_TRUE(refused("gyro: " + place + "}", "is taken"));
  EXPECT_TRUE(refused("left side: " + place + "}", "must be of a to z"));
}

TEST_F(Text, AScenarioNamesItsRobotFileFromItsOwnFolder) {
  write("robots/a b.yaml", kRobot);
  EXPECT_EQ(
      read_robot(Yaml::read(write("s.yaml", "robot: robots\\a b.yaml")).at("robot")).robot.lag,
      0.25);
}

TEST_F(Text, AConfigSetsNestedAndDottedNames) {
  double gain = 0;
  bool is_on = false;
  Settings settings;
  settings.add("a.gain", gain, "", {0, 9}, "");
  settings.add("a.on", is_on, "");
  read_config(write("c.yaml", "a:\n  gain: 1,5\na.on: Yes\n"), settings);
  EXPECT_EQ(gain, 1.5);
  EXPECT_TRUE(is_on);
  read_config(write("c.yaml", "a:\n  # gain: 2\n"), settings);
  EXPECT_EQ(gain, 1.5);
  EXPECT_TRUE(
      refuses([&] { read_config(write("c.yaml", "b:\n"), settings); }, "unknown setting b"));
}

TEST_F(Text, YamlThatNestsOrMultipliesWithoutEndIsRefused) {
  EXPECT_TRUE(refuses([] { Yaml::parse(std::string(100, '[') + std::string(100, ']'), "a"); },
                      "nests deeper"));
  EXPECT_TRUE(refuses([] { Yaml::parse(std::string(100'000, '['), "a"); }, "a:1: nests deeper"));
  EXPECT_TRUE(refuses([] { Yaml::parse("a: &a [*a]", "a"); }, "nests deeper"));
  std::string laughs = "a0: &a0 [1, 1]\n";
  for (int i = 1; i < 40; ++i) laughs += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", i, i - 1);
  EXPECT_TRUE(refuses([&] { Yaml::parse(laughs, "a"); }, "expands beyond the limit"));
}

}  // namespace
}  // namespace retrace::testing
