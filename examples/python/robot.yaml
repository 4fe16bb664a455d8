# The toy robot of drive.py, which does at once what it is told.
footprint: [[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]]
lag: 0.01
