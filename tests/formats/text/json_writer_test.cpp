#include "retrace/formats/text/json_writer.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace retrace::formats {
namespace {

TEST(JsonWriter, WritesEveryKindOfValue) {
  const JsonObject json = JsonObject()
                              .add("exact", 0.1 + 0.2)
                              .add("single", 0.1F)
                              .add("none", JsonList().add(NAN, std::optional<int>(), true, -3))
                              .add_if("absent", std::optional<int>())
                              .add("text", "a\"\\\n\xff\xc3\xa9")
                              .add("mm", JsonObject(3).add("pose", Pose2{{1e5, -1e-5}, 1.0 / 3}));
  EXPECT_EQ(json.str(), R"({"exact":0.30000000000000004,"single":0.1,"none":[null,null,true,-3],)"
                        R"("text":"a\"\\\u000a�é","mm":{"pose":[100000,0,0.333333]}})");
}

TEST(JsonWriter, IndentsAllButPlainListsAndText) {
  EXPECT_EQ(indented_json(R"({"a":[1,2],"b":[{"c":"{,:\"["}],"d":{},"e":[]})"), R"({
  "a": [1, 2],
  "b": [
    {
      "c": "{,:\"["
    }
  ],
  "d": {},
  "e": []
}
)");
}

}  // namespace

}  // namespace retrace::formats
