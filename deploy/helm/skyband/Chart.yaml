apiVersion: v2
name: skyband
description: A testbed for sharing spectrum among mobile operators that serve drones
type: application
version: 0.2.0
