#pragma once

#include <fastdds/dds/topic/TopicDataType.hpp>

#include <cstring>
#include <string>

namespace retrace::ros2 {

/// A type whose samples are `std::string`s of CDR, which pass through as they are.
class ByteType final : public eprosima::fastdds::dds::TopicDataType {
 public:
  using Payload = eprosima::fastrtps::rtps::SerializedPayload_t;

  explicit ByteType(const std::string& dds_name) {
    setName(dds_name.c_str());
    m_typeSize = 1024;  // At first; the buffers grow
    auto_fill_type_information(false);
    auto_fill_type_object(false);
  }

  bool serialize(void* sample, Payload* payload) override {
    const std::string& bytes = text_of(sample);
    std::memcpy(payload->data, bytes.data(), bytes.size());
    payload->length = static_cast<std::uint32_t>(bytes.size());
    return true;
  }
  bool deserialize(Payload* payload, void* sample) override {
    text_of(sample).assign(payload->data, payload->data + payload->length);
    return true;
  }
  std::function<std::uint32_t()> getSerializedSizeProvider(void* sample) override {
    return [size = static_cast<std::uint32_t>(text_of(sample).size())] { return size; };
  }
  void* createData() override { return new std::string; }
  void deleteData(void* sample) override { delete &text_of(sample); }
  bool getKey(void* /*sample*/, eprosima::fastrtps::rtps::InstanceHandle_t* /*key*/,
              bool /*as_md5*/) override {
    return false;
  }

 private:
  static std::string& text_of(void* sample) { return *static_cast<std::string*>(sample); }
};

}  // namespace retrace::ros2
