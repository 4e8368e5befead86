// The part of MessagePack that the protocol uses: arrays, short strings, unsigned integers and byte strings.
#pragma once

#include "websocket.h"

namespace comseg {

class Packer {
 public:
  Bytes bytes;

  Packer& array(size_t size) { return tagged(0x90 | size, 0, 0); }
  Packer& number(uint64_t value) { return tagged(0xcf, value, 8); }
  // Only the header: the bytes themselves follow the packer's in the same message.
  Packer& binary(size_t size) { return tagged(0xc6, size, 4); }
  Packer& string(const std::string& text) {
    tagged(0xa0 | text.size(), 0, 0);
    bytes.insert(bytes.end(), text.begin(), text.end());
    return *this;
  }

 private:
  Packer& tagged(uint8_t tag, uint64_t value, int size) {
    bytes.push_back(tag);
    putBigEndian(bytes, value, size);
    return *this;
  }
};

class Unpacker {
 public:
  explicit Unpacker(const Bytes& bytes) : at_(bytes.data()), end_(bytes.data() + bytes.size()) {}

  size_t array() {
    const uint8_t tag = *take(1);
    if ((tag & 0xf0) == 0x90) return tag & 0x0f;
    if (tag != 0xdc) fail("expected an array from the bridge");
    return bigEndian(2);
  }

  uint64_t number() {
    const uint8_t tag = *take(1);
    if (tag < 0x80) return tag;
    if (tag < 0xcc || tag > 0xcf) fail("expected an unsigned integer from the bridge");
    return bigEndian(1 << (tag - 0xcc));
  }

  std::string string() {
    const uint8_t tag = *take(1);
    if ((tag & 0xe0) != 0xa0) fail("expected a short string from the bridge");
    return std::string(reinterpret_cast<const char*>(take(tag & 0x1f)), tag & 0x1f);
  }

  const uint8_t* binary(size_t& size) {
    const uint8_t tag = *take(1);
    if (tag < 0xc4 || tag > 0xc6) fail("expected bytes from the bridge");
    size = bigEndian(1 << (tag - 0xc4));
    return take(size);
  }

 private:
  const uint8_t* take(size_t size) {
    if (size > static_cast<size_t>(end_ - at_)) fail("a message from the bridge is cut short");
    at_ += size;
    return at_ - size;
  }

  uint64_t bigEndian(int size) {
    uint64_t value = 0;
    for (const uint8_t* byte = take(size); size-- > 0; byte++) value = value << 8 | *byte;
    return value;
  }

  const uint8_t* at_;
  const uint8_t* end_;
};

}  // namespace comseg
