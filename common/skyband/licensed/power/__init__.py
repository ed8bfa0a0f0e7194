"""Power control: the stations' powers, once each drone's station is fixed."""
