# What builds and tests Retrace on any Linux. docs/library.md has the two commands.
name: retrace
channels: [conda-forge, nodefaults]
dependencies:
  - gxx>=14,<16
  - binutils>=2.40,<3
  - cmake>=3.25,<5
  - ninja>=1.11,<2
  - ccache>=4,<5
  - pkg-config>=0.29,<1
  - esbuild>=0.17,<1
  - nodejs>=20,<25
  - python>=3.10,<4
  - eigen>=3.4,<4
  - fmt>=9.1,<13
  - tsl_robin_map>=1.2,<2
  - bzip2>=1.0,<2
  - ceres-solver>=2.1,<3
  - cli11>=2.1,<3
  - embree>=4,<5
  - geographiclib-cpp>=2.1,<3
  - gtest>=1.12,<2
  - libboost-devel>=1.74,<2
  - libjpeg-turbo>=2.1,<4
  - libopencv>=4.6,<5
  - libpng>=1.6,<1.7
  - libsqlite>=3.37,<4
  - libutf8proc>=2.6,<3
  - libzenohc>=1.7,<2
  - lz4-c>=1.9,<2
  - nlohmann_json>=3.11,<4
  - pugixml>=1.13,<2
  - xxhash>=0.8,<0.9
  - yaml-cpp>=0.7,<0.10
  - zlib>=1.2,<2
  - zstd>=1.5,<2
