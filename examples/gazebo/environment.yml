# What scripts/gazebo installs. A change to this file makes it install again.
channels:
  - conda-forge
dependencies:
  - gz-sim >=10.1,<11
  - gz-math-python >=9,<10
  - gz-msgs-python >=12,<13
  - gz-transport-python >=15,<16
  - python >=3.11,<3.12
  - pyyaml >=6,<7
