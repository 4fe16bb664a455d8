"""Drives a robot in Gazebo over Retrace's stdio link, in lockstep."""
